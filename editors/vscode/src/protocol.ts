// The server's extensions to LSP. docs/protocol.md describes each of them.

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
  id: string;
  status: Status;
  states: number;
  reason?: string;
  explanation?: string;
}

export interface Property {
  id: string;
  kind: "check" | "refute" | "command" | "adhoc";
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
}

export interface PropertyList {
  uri: string;
  properties: Property[];
}

/** A stretch of a state that is drawn in one way. */
export interface Piece {
  text: string;
  /** The step before produced it. */
  changed?: boolean;
  /** The next step rewrites it. */
  redex?: boolean;
  /** It is far enough from both to be hidden. */
  folded?: boolean;
}

export interface Step {
  term: string;
  label: string;
  values: boolean[];
  /** Their texts add up to the term. An older server sends none. */
  pieces?: Piece[];
  rule?: Location;
  strategy?: Location;
  bindings: { name: string; value: string }[];
}

export interface Trace extends PropertyRef {
  label: string;
  kind: "counterexample" | "witness" | "path";
  verdict?: string;
  stale: boolean;
  explanation: string;
  propositions: string[];
  loopStart: number;
  steps: Step[];
}

export type Suggestions = { module: string; last?: Record<Field, string> } & Record<Field, string[]>;

export interface GraphNode {
  id: number;
  term: string;
  strategy?: string;
  values: boolean[];
  solution: boolean;
  failed: boolean;
  expanded: boolean;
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
}

export interface Graph extends GraphPart {
  graph: string;
  label: string;
  root: number;
  propositions: string[];
  counterexample?: { prefix: number[]; cycle: number[] };
}

/** The parameters and the result of each custom request. */
export interface Requests {
  "maudelens/properties": [{ uri: string }, PropertyList];
  "maudelens/workspaceProperties": [Record<string, never>, PropertyList[]];
  "maudelens/validate": [CheckArguments, Partial<Record<Field, string>>];
  "maudelens/trace": [PropertyRef, Trace | null];
  "maudelens/evaluate": [PropertyRef & { term: string }, { values: string[] }];
  "maudelens/suggestions": [Pick<CheckArguments, "uri" | "module" | "position">, Suggestions];
  "maudelens/graph": [PropertyRef, Graph];
  "maudelens/expandGraph": [{ graph: string; nodes: number[] }, GraphPart];
}

/** The argument and the result of each server command. */
export interface Commands {
  "maudelens.check": [CheckArguments, CheckResult | null];
  "maudelens.checkAll": [{ uri: string }, CheckResult[]];
  "maudelens.keep": [PropertyRef & { refute?: boolean }, { id: string }];
  "maudelens.cancel": [{ uri?: string }, null];
  "maudelens.clear": [{ uri: string }, null];
  "maudelens.reduce": [{ uri: string; range: Range }, { output: string }];
}
