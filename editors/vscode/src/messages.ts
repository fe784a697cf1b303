// What the extension and its two webviews say to each other.

import type { Graph, GraphPart, Location, TraceView } from "./protocol";
import type { Body, Column } from "./structure";

/** How the user has chosen to look at a trace. */
export interface Choices {
  selected: number;
  /** The step that leaves the selected state is not folded away. */
  leaves?: boolean;
  pins: string[];
  chart?: boolean;
  wholeStates?: boolean;
  unfolded?: boolean;
}

export type ToTraceView =
  /** The body is left out if the view has it. */
  | { type: "trace"; trace: TraceView | null; body?: Body; columns: Column[]; choices: Choices; notice: string; canCheck: boolean }
  | { type: "columns"; columns: Column[] }
  | { type: "move"; distance: number }
  | { type: "problem"; message: string };

export type FromTraceView =
  | { type: "choices"; choices: Choices }
  | { type: "open"; location: Location }
  | { type: "copyState" }
  | { type: "inspect"; input: string }
  | { type: "copyTrace" }
  | { type: "addColumn"; term: string }
  | { type: "removeColumn"; term: string }
  | { type: "showTrace"; trace: number }
  | { type: "another" }
  | { type: "checkAgain" };

export type ToGraphView =
  | { type: "graph"; graph: Graph; group: string }
  | { type: "part"; part: GraphPart }
  | { type: "notice"; message: string };

export type FromGraphView =
  | { type: "inspect"; input: string; node: number }
  | { type: "expand"; nodes: number[] }
  | { type: "open"; location: Location }
  | { type: "group"; term: string }
  | { type: "reload" };

/** Has a view keep what the extension needs to restore it after the window reloads. */
export interface Remember {
  type: "remember";
  state: unknown;
}

/** Every view says this once its script listens. */
export interface Ready {
  type: "ready";
}
