// The server's extensions to LSP. docs/protocol.md describes each of them.

import type { Body, Change, Heading, Part } from "./structure";

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export interface PropertyRef {
  uri: string;
  id: string;
}

export type Field = "initial" | "formula" | "strategy";

export interface CheckArguments extends Partial<Record<Field, string>> {
  uri: string;
  id?: string;
  module?: string;
  position?: Position;
}

export type Status = "unchecked" | "running" | "holds" | "violated" | "vacuous" | "unknown" | "stale";

export interface CheckResult {
  /** The property's file, which may have been renamed during the check. */
  uri?: string;
  id: string;
  limit?: string;
  status: Status;
  states: number;
  reason?: string;
  explanation?: string;
}

export interface Property {
  id: string;
  kind: "check" | "refute" | "test" | "command" | "adhoc";
  name?: string;
  /** The two terms of a test that fails. */
  actual?: string;
  expected?: string;
  range: Range;
  label: string;
  broken: boolean;
  status: Status;
  /** It is running, but waits for a core or for memory. */
  queued?: boolean;
  /** Reasons to think that it holds for the wrong reason. */
  doubts?: string[];
  title: string;
  passed?: boolean;
  states?: number;
  seconds?: number;
  message?: string;
  hasTrace: boolean;
  /** What asks for an ad-hoc property again. */
  arguments?: CheckArguments;
}

export interface PropertyList {
  uri: string;
  version?: number | null;
  properties: Property[];
}

/** A file whose results have followed it to another name. */
export interface Move {
  oldUri: string;
  newUri: string;
}

export interface TraceRef extends PropertyRef {
  /** Which of the property's traces, from 0. */
  trace: number;
}

/** A trace with the text of each state. */
export interface Trace extends PropertyRef {
  label: string;
  kind: Heading["kind"];
  stale: boolean;
  explanation: string;
  propositions: string[];
  loopStart: number;
  steps: { term: string; label: string; values: boolean[] }[];
}

/** A rule or a part of a strategy, with the first line of its text cut round it. */
export interface Site extends Location {
  before: string;
  text: string;
  after: string;
}

export interface TraceView extends Heading, TraceRef {
  version: string;
  label: string;
  verdict: string;
  stale: boolean;
  titles: string[];
  another: boolean;
  sites: (Site | null)[];
}

export type Suggestions = { uri?: string; module: string; last?: Record<Field, string> } & Record<Field, string[]>;

export interface GraphNode {
  id: number;
  term: string;
  strategy?: string;
  values: boolean[];
  solution: boolean;
  failed: boolean;
  expanded: boolean;
  tree?: number;
  /** The node that the changes start from. */
  before: number;
  changes?: Change[];
  /** The number of states in a group. */
  count?: number;
}

export interface GraphEdge {
  from: number;
  to: number;
  label: string;
  rule?: Location;
}

export interface GraphPart {
  nodes: GraphNode[];
  edges: GraphEdge[];
  parts?: Part[];
}

export interface Graph extends GraphPart {
  graph: string;
  label: string;
  root: number;
  propositions: string[];
  counterexample?: { prefix: number[]; cycle: number[]; violation?: number };
}

/** A question about a state of a property, of a command or of a term. */
export interface Inspection {
  uri: string;
  id?: string;
  term?: string;
  position?: Position;
  path?: unknown[];
  trace?: number;
  step?: number;
  graph?: string;
  node?: number;
  input?: string;
}

export interface OutlineNode {
  text: string;
  detail?: string;
  location?: Location;
  beside?: string;
  children?: OutlineNode[];
  folded?: boolean;
  expand?: string;
  open?: string;
}

export interface Outline {
  title: string;
  nodes: OutlineNode[];
  path: unknown[];
  inputs: string[];
}

export interface Coverage {
  summary: string;
  uses: (Location & { kind: "rule" | "equation" | "membership" | "strategy" | "branch"; text: string; count: number })[];
  incomplete: string[];
}

/** The parameters and the result of each custom request. */
export interface Requests {
  "maudelens/inspect": [Inspection, Outline];
  "maudelens/launch": [Inspection, { type: string; request: string; name: string }];
  "maudelens/properties": [{ uri: string }, PropertyList];
  "maudelens/workspaceProperties": [Record<string, never>, PropertyList[]];
  "maudelens/validate": [CheckArguments, Partial<Record<Field, string>>];
  "maudelens/trace": [TraceRef, Trace | null];
  "maudelens/traceView": [TraceRef & { form: "packed"; known?: string }, (TraceView & Partial<Body>) | null];
  "maudelens/anotherTrace": [PropertyRef, TraceRef];
  "maudelens/state": [TraceRef & { step: number }, { term: string }];
  "maudelens/evaluate": [TraceRef & ({ term: string } | { place: string }), { values: string[] }];
  "maudelens/suggestions": [Pick<CheckArguments, "uri" | "module" | "position">, Suggestions];
  "maudelens/graph": [PropertyRef & { group?: string[] }, Graph];
  "maudelens/expandGraph": [{ graph: string; nodes: number[] }, GraphPart];
}

/** The argument and the result of each server command. */
export interface Commands {
  "maudelens.check": [CheckArguments, CheckResult | null];
  "maudelens.checkAll": [{ uri: string }, CheckResult[]];
  "maudelens.synthesize": [PropertyRef & { control: string[] }, { verdict: "found" | "impossible" | "unknown"; module?: string } | null];
  "maudelens.keep": [PropertyRef & { refute?: boolean }, { id: string }];
  "maudelens.coverage": [{ properties: PropertyRef[] }, Coverage];
  "maudelens.cancel": [{ uri?: string }, null];
  "maudelens.clear": [{ uri: string }, null];
  "maudelens.reduce": [{ uri: string; range: Range }, { output: string }];
}
