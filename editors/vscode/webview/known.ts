// The part of a state graph that the server has sent so far.

import type { Part } from "../src/structure";
import type { Graph, GraphEdge, GraphNode, GraphPart } from "../src/protocol";

/** A stretch of the counterexample is folded if it is longer than this, to a few states at each end. */
const folding = { longest: 9, kept: 3 };

/** What is drawn of a graph: some states, and an edge past each stretch that is folded away. */
export interface Selection {
  states: Set<number>;
  folds: { from: number; to: number; hidden: number[]; stretch: Stretch }[];
}

export type Stretch = "prefix" | "cycle";

export class KnownGraph {
  readonly nodes = new Map<number, GraphNode>();
  /** The trees of the states. Each part of the graph has those of all. */
  parts: Part[] = [];
  private readonly seenEdges = new Set<string>();
  private readonly outgoing = new Map<number, GraphEdge[]>();
  private readonly incoming = new Map<number, GraphEdge[]>();
  private readonly nodeStretch = new Map<number, Stretch>();
  private readonly edgeStretch = new Map<string, Stretch>();

  constructor(readonly origin: Graph) {
    this.merge(origin);
    const { prefix = [], cycle = [] } = origin.counterexample ?? {};
    const path = [...prefix, ...cycle];
    path.forEach((id, index) => {
      const stretch = index < prefix.length ? "prefix" : "cycle";
      this.nodeStretch.set(id, stretch);
      this.edgeStretch.set(`${id} ${path[index + 1] ?? cycle[0]}`, stretch);
    });
  }

  merge(part: GraphPart): void {
    this.parts = part.parts ?? this.parts;
    for (const node of part.nodes) {
      this.nodes.set(node.id, { ...node, expanded: node.expanded || this.nodes.get(node.id)?.expanded === true });
    }
    for (const edge of part.edges) {
      const key = `${edge.from} ${edge.to} ${edge.label}`;
      if (!this.seenEdges.has(key)) {
        this.seenEdges.add(key);
        this.outgoing.set(edge.from, [...this.from(edge.from), edge]);
        this.incoming.set(edge.to, [...this.into(edge.to), edge]);
      }
    }
  }

  /** Whether each node stands for a group of states. */
  get grouped(): boolean {
    return this.origin.nodes[0]?.count !== undefined;
  }

  from(id: number): GraphEdge[] {
    return this.outgoing.get(id) ?? [];
  }

  into(id: number): GraphEdge[] {
    return this.incoming.get(id) ?? [];
  }

  /** The ways out of a group, each with the values that differ where it leads. */
  exits(id: number): { edge: GraphEdge; lines: string[] }[] {
    const linesOf = (group: number): string[] => this.nodes.get(group)?.term.split("\n") ?? [];
    const own = linesOf(id);
    return this.grouped ? this.from(id).map((edge) => ({ edge, lines: linesOf(edge.to).filter((line, i) => line !== own[i]) })) : [];
  }

  /** Where a state or an edge lies on the counterexample, if it does. */
  stretchOf(part: number | GraphEdge): Stretch | undefined {
    return typeof part === "number" ? this.nodeStretch.get(part) : this.edgeStretch.get(`${part.from} ${part.to}`);
  }

  /** How many states of the counterexample a sparse graph has left out. */
  get leftOut(): number {
    return [...this.nodeStretch.keys()].filter((id) => !this.nodes.has(id)).length;
  }

  /** Whether a state of the counterexample, or one beside it, was left out of a sparse graph. */
  lacksAround(id: number): boolean {
    const { prefix = [], cycle = [] } = this.origin.counterexample ?? {};
    const path = this.grouped ? [] : [...prefix, ...cycle];
    const at = path.indexOf(id);
    return at >= 0 && path.slice(Math.max(at - folding.kept, 0), at + folding.kept + 1).some((near) => !this.nodes.has(near));
  }

  /** At most `most` states around one, along edges in either direction. */
  around(centre: number, most: number): Selection {
    const near = new Set([centre]);
    for (const id of near) {
      for (const edge of [...this.from(id), ...this.into(id)]) {
        if (near.size < most) {
          near.add(edge.from === id ? edge.to : edge.from);
        }
      }
    }
    return { states: near, folds: [] };
  }

  /**
   * The counterexample with its long stretches folded, but not near the states
   * given, and the successors of the states that the user has opened.
   */
  alongTrace(unfolded: number[], opened: Set<number>, most: number): Selection {
    const { prefix = [], cycle = [], violation } = this.origin.counterexample ?? {};
    const selection: Selection = { states: new Set(unfolded), folds: [] };
    for (const [stretch, ids] of [["prefix", prefix], ["cycle", cycle]] as const) {
      const centres = [0, ids.length - 1, ...[...unfolded, violation ?? -1].map((id) => ids.indexOf(id)).filter((at) => at >= 0)];
      let hidden: number[] = [];
      ids.forEach((id, at) => {
        if (ids.length > folding.longest && centres.every((centre) => Math.abs(centre - at) >= folding.kept)) {
          hidden.push(id);
          return;
        }
        if (hidden.length > 0) {
          selection.folds.push({ from: ids[at - hidden.length - 1] ?? id, to: id, hidden, stretch });
        }
        hidden = [];
        selection.states.add(id);
      });
    }
    for (const id of [...opened].reverse()) {
      if (selection.states.size < most) {
        [id, ...this.from(id).slice(0, most).map(({ to }) => to)].forEach((shown) => selection.states.add(shown));
      }
    }
    return selection;
  }
}
