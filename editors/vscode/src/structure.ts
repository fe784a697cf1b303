// States as trees and traces as changes, as the server and the HTML page give them.
// docs/protocol.md describes each field.

/** An array, or a list whose items are made on demand. No index may be negative. */
export interface List<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

export interface Part {
  kind: "value" | "record" | "object" | "message" | "set" | "list" | "run";
  name?: string;
  class?: string;
  text?: string;
  /** The text shows the name already. */
  titled?: boolean;
  /** Indices into the table of parts. */
  parts?: number[];
}

/** An item that was added has no `before`, and one that was removed no `after`. */
export interface Change {
  place?: string;
  object?: string;
  before?: string;
  after?: string;
  message?: boolean;
}

/** A stretch of a state that is drawn in one way. */
export interface Piece {
  text: string;
  /** The step before produced it. */
  changed?: boolean;
  /** The next step rewrites it. */
  redex?: boolean;
}

/** A state, and the step that leaves it. */
export interface Step {
  label: string;
  tree: number;
  values: boolean[];
  changes?: Change[];
  /** The whole state, if all states of the trace are short. */
  pieces?: Piece[];
  objects?: string[];
  /** These count the sites of the trace from 1. */
  rule?: number;
  strategy?: number;
  bindings?: { variable: string; value: string }[];
  facts?: { name: string; value: string }[];
}

/** The life of one message. A missing step or lifeline is -1. */
export interface Arrow {
  text: string;
  sent: number;
  ended: number;
  from: number;
  to: number;
  fate: "received" | "lost" | "pending";
  /** Counts from 1 the step that consumes a pending message in a later turn of the loop. */
  later?: number;
}

export interface Chart {
  lifelines: string[];
  actors: number[];
  arrows: List<Arrow>;
}

/** A user's term, evaluated on every state of a trace. */
export interface Column {
  term: string;
  values: string[];
}

export interface View {
  kind: "counterexample" | "witness" | "path";
  title: string;
  explanation: string;
  notes?: string[];
  propositions: string[];
  columns?: Column[];
  loopStart: number;
  violation: number;
  parts: List<Part>;
  steps: List<Step>;
  chart?: Chart;
}

/** The lists of a view, with a text for each item. */
export interface Packed {
  strings: string[];
  shapes: string[][];
  steps: string[];
  parts: string[];
  arrows: string[];
}

/** All that grows with a trace. */
export interface Body {
  packed: Packed;
  chart?: Omit<Chart, "arrows">;
  columns?: Column[];
}

export type Heading = Omit<View, "parts" | "steps" | "chart" | "columns">;
export type SentView = Heading & Body;
