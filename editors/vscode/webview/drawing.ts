// Lays out some states of a graph with dagre, and draws them.

import { graphlib, layout } from "@dagrejs/dagre";
import type { GraphEdge, GraphNode } from "../src/protocol";
import { classes, svg } from "./dom";
import type { KnownGraph, Selection } from "./known";
import { changeText, shorten, valueAt } from "./parts";

export interface Point {
  x: number;
  y: number;
}

export interface Drawing {
  element: SVGGElement;
  states: Map<number, Point & { element: SVGGElement }>;
  /** Each fold, with the state in its middle. */
  folds: Map<SVGGElement, number>;
}

const text = { width: 6.7, height: 14, columns: 40, lines: 6 };

/** What tells a state apart: its pinned fields, itself if it is short, or its changes from a predecessor. */
export function boxLines(graph: KnownGraph, node: GraphNode, pins: string[]): string[] {
  const { id, tree, term, count, changes = [], before } = node;
  const failed = id === graph.origin.counterexample?.violation;
  // The loop on a deadlock or a solution has no arrow.
  const stays = graph.stretchOf(id) === "cycle" && !graph.from(id).some((edge) => graph.stretchOf(edge)) && graph.origin.counterexample?.cycle.length === 1;
  const name = `#${id}${failed ? " ✗ the formula has failed" : stays ? " ↺ stays here for ever" : ""}`;
  let lines = [failed || stays ? name : `${name} from #${before}`, ...(changes.length > 0 ? changes.map(changeText) : ["no change"])];
  if (count !== undefined) {
    return [statesText(count), ...term.split("\n").map((line) => shorten(line, 2 * text.columns))];
  } else if (pins.length > 0 && tree !== undefined) {
    lines = [name, ...pins.map((place) => `${place}: ${valueAt(graph.parts, tree, place)}`)];
  } else if (term.length <= text.columns) {
    lines = [name, term];
  } else if (id === graph.origin.root) {
    lines = [name, "the initial state"];
  }
  const most = Math.max(text.lines, pins.length + 1);
  return (lines.length > most ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more`] : lines).map((line) => shorten(line, text.columns));
}

export function statesText(count: number): string {
  return `${count.toLocaleString("en")} state${count === 1 ? "" : "s"}`;
}

function sizeOf(lines: string[]): { width: number; height: number } {
  return { width: Math.max(...lines.map((line) => line.length)) * text.width + 18, height: lines.length * text.height + 10 };
}

export function draw(graph: KnownGraph, { states: shown, folds }: Selection, pins: string[]): Drawing {
  const placed = new graphlib.Graph({ multigraph: true });
  // A path reads downwards. In a bushy graph, a rank of wide and low states takes less room as a column.
  const downwards = graph.origin.counterexample !== undefined || graph.grouped;
  placed.setGraph({ rankdir: downwards ? "TB" : "LR", nodesep: 14, edgesep: 8, ranksep: downwards ? 22 : 40, ranker: "tight-tree" });
  const nodes = [...shown].sort((a, b) => a - b).flatMap((id) => graph.nodes.get(id) ?? []);
  const lines = new Map(nodes.map((node) => [String(node.id), boxLines(graph, node, pins)]));
  folds.forEach(({ hidden }, i) => lines.set(`fold ${i}`, [`⋯ ${hidden.length.toLocaleString("en")} states`]));
  lines.forEach((inside, name) => placed.setNode(name, sizeOf(inside)));
  const shortcuts = folds.flatMap(({ from, to, stretch }, i) => [[String(from), `fold ${i}`, stretch], [`fold ${i}`, String(to), stretch]] as const);
  shortcuts.forEach(([from, to]) => placed.setEdge(from, to, { weight: 8 }));
  // Parallel edges share one arrow, which bears all their labels.
  const bundles = new Map<string, [GraphEdge, ...GraphEdge[]]>();
  for (const edge of nodes.flatMap((node) => graph.from(node.id)).filter(({ to }) => shown.has(to))) {
    const key = `${edge.from} ${edge.to}`;
    bundles.set(key, [edge, ...(bundles.get(key) ?? [])]);
  }
  const labelOf = (bundle: GraphEdge[]): string => bundle.map((edge) => edge.label).sort().join(", ");
  // Groups are numbered as they are reached. With every edge laid out from the earlier to the later, phases read from the top.
  const turned = ({ from, to }: GraphEdge): boolean => graph.grouped && from > to;
  const laid = (edge: GraphEdge): { v: string; w: string; name: string } =>
    turned(edge) ? { v: String(edge.to), w: String(edge.from), name: "back" } : { v: String(edge.from), w: String(edge.to), name: "on" };
  for (const bundle of bundles.values()) {
    const weight = graph.stretchOf(bundle[0]) ? 8 : 1;
    placed.setEdge(laid(bundle[0]), { width: labelOf(bundle).length * text.width, height: text.height, labelpos: "c", weight });
  }
  layout(placed);

  const element = svg("g");
  for (const bundle of bundles.values()) {
    const route = placed.edge(laid(bundle[0])) as Point & { points: Point[] };
    element.append(svg("g", { class: `edge ${graph.stretchOf(bundle[0]) ?? ""}`, "data-from": bundle[0].from },
      svg("path", { d: curve(turned(bundle[0]) ? route.points.reverse() : route.points), "marker-end": "url(#arrow)" }),
      svg("text", { x: route.x, y: route.y }, labelOf(bundle)),
    ));
  }
  for (const [from, to, stretch] of shortcuts) {
    element.append(svg("g", { class: `edge ${stretch}` }, svg("path", { d: curve((placed.edge(from, to) as { points: Point[] }).points), "marker-end": "url(#arrow)" })));
  }
  const drawBox = (name: string, kind: string): SVGGElement => element.appendChild(box(placed.node(name) as Box, lines.get(name) ?? [], kind));
  const states: Drawing["states"] = new Map();
  for (const node of nodes) {
    const { x, y, width } = placed.node(String(node.id)) as Box;
    const more = (!node.expanded && !graph.grouped) || graph.from(node.id).some(({ to }) => !shown.has(to));
    const { root, counterexample } = graph.origin;
    const kind = classes({ root: node.id === root, solution: node.solution, failed: node.failed, violation: node.id === counterexample?.violation, more });
    const state = drawBox(String(node.id), `${kind} ${graph.stretchOf(node.id) ?? ""}`);
    state.id = `state-${node.id}`;
    state.append(svg("title", {}, shorten(node.term, 2000)), more ? svg("text", { class: "plus", x: width / 2 + 4 }, "+") : "");
    states.set(node.id, { x, y, element: state });
  }
  return { element, states, folds: new Map(folds.map(({ hidden, stretch }, i) => [drawBox(`fold ${i}`, `fold ${stretch}`), hidden[hidden.length >> 1] ?? 0])) };
}

type Box = Point & { width: number; height: number };

function box({ x, y, width, height }: Box, lines: string[], kind: string): SVGGElement {
  return svg("g", { class: `state ${kind}`, transform: `translate(${x} ${y})`, role: "option", "aria-label": lines.join(", ") },
    svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: kind.includes("solution") ? 12 : 3 }),
    ...lines.map((line, i) => svg("text", { class: i === 0 ? "name" : "", x: 9 - width / 2, y: (i - (lines.length - 1) / 2) * text.height }, line)),
  );
}

/** A path through the ends that bends smoothly at the points between. */
function curve(points: Point[]): string {
  return points.map(({ x, y }, i) => {
    const next = points[i + 1];
    return i === 0 ? `M${x} ${y}` : next ? `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}` : `L${x} ${y}`;
  }).join(" ");
}

/** The definition that every edge's arrowhead refers to. */
export function arrowhead(): SVGElement {
  return svg("defs", {},
    svg("marker", { id: "arrow", viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 9, markerHeight: 9, markerUnits: "userSpaceOnUse", orient: "auto" },
      svg("path", { d: "M0 0L10 5L0 10z" })));
}
