// The state graph view. It draws the counterexample, or else a bounded neighbourhood
// of the selected state, and asks the server for successors as the user opens states.

import type { FromGraphView, ToGraphView } from "../src/messages";
import { button, connect, html, onKeys, splitter, svg } from "./dom";
import { arrowhead, draw, statesText, type Drawing } from "./drawing";
import { KnownGraph } from "./known";
import { Tree, type TreeActions } from "./tree";

/** Layout takes more than linear time, and a larger picture cannot be read anyway. */
const mostDrawn = 100;

let graph: KnownGraph | undefined;
let drawing: Drawing | undefined;
let selected = 0;
/** The state to go to once the server has sent it. */
let wanted: number | undefined;
let pins: string[] = [];
/** The states whose successors the user has asked for, the latest last. */
const opened = new Set<number>();
/** The point of the drawing in the middle of the canvas, and the zoom. */
const camera = { x: 0, y: 0, scale: 1 };

const send = connect<ToGraphView, FromGraphView>(receive);

const treeActions: TreeActions = {
  isPinned: (place) => pins.includes(place),
  pin(place) {
    pins = pins.includes(place) ? pins.filter((other) => other !== place) : [...pins, place];
    redraw();
  },
};

const notice = html("div", { class: "notice", role: "status" });
const heading = html("header");
const details = html("footer", { "aria-live": "polite" });
const groupInput = html("input", { placeholder: "Group by a term with %t, or by fields such as *.role (g)", "aria-label": "Group the states" });
const groupForm = html("form", {}, groupInput);
const loopButton = button("Loop", toLoop, { title: "l" });
const stage = svg("g");
const canvas = svg("svg", { class: "canvas", tabindex: 0, role: "listbox", "aria-label": "States" }, arrowhead(), stage);
document.body.append(notice, html("main", {},
  heading,
  html("nav", {},
    button("Expand", () => expand([selected]), { title: "Enter" }),
    button("Expand all shown", () => expand([...(drawing?.states.keys() ?? [])])),
    loopButton,
    button("Fit", fit, { title: "f" }),
    button("−", () => zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", () => zoom(1.25), { "aria-label": "Zoom in" }),
    button("Why?", () => inspect("why"), { title: "w" }),
    button("Step from here", () => inspect("steps"), { title: "t" }),
    button("Reload", () => send({ type: "reload" })),
    groupForm,
  ),
  canvas, splitter(details), details,
));

onKeys(document.body, {
  ArrowRight: () => go(along("from")), ArrowLeft: () => go(along("into")),
  ArrowUp: () => go(beside(-1)), ArrowDown: () => go(beside(1)),
  Home: () => go(graph?.origin.root), Enter: () => expand([selected]),
  w: () => inspect("why"), t: () => inspect("steps"),
  l: toLoop, g: () => groupInput.focus(), f: fit, "+": () => zoom(1.25), "-": () => zoom(0.8),
});
groupForm.addEventListener("submit", (event) => {
  event.preventDefault();
  send({ type: "group", term: groupInput.value.trim() });
});
canvas.addEventListener("pointermove", (event) => event.buttons === 1 && pan(-event.movementX, -event.movementY));
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) {
    zoom(event.deltaY < 0 ? 1.1 : 0.9);
  } else {
    pan(event.deltaX, event.deltaY);
  }
});
new ResizeObserver(aim).observe(canvas);

function receive(message: ToGraphView): void {
  if (message.type === "notice") {
    notice.replaceChildren(message.message);
  } else if (message.type === "graph") {
    notice.replaceChildren();
    graph = new KnownGraph(message.graph);
    const { root, counterexample } = message.graph;
    groupInput.value = message.group;
    loopButton.hidden = !counterexample?.cycle.length;
    selected = counterexample?.violation ?? counterexample?.cycle[0] ?? counterexample?.prefix.at(-1) ?? root;
    opened.clear();
    redraw();
    fit();
    if (camera.scale < 0.7) {
      // All of it would be too small to read, so start where it matters.
      camera.scale = graph.grouped ? 0.7 : 0.85;
      go(selected);
      if (selected === root) {
        pan(graph.grouped || counterexample ? 0 : canvas.clientWidth / 2 - 120, graph.grouped || counterexample ? canvas.clientHeight / 2 - 50 : 0);
      }
    }
    if (document.hasFocus()) {
      canvas.focus();
    }
  } else {
    graph?.merge(message.part);
    redraw();
    if (wanted !== undefined && graph?.lacksAround(wanted) === false) {
      notice.replaceChildren();
      go(wanted);
      wanted = undefined;
    }
  }
}

/** Lays the graph out afresh. The selected state stays where it is on the screen. */
function redraw(): void {
  if (!graph) {
    return;
  }
  const before = drawing?.states.get(selected);
  drawing = draw(graph, graph.origin.counterexample && !graph.grouped ? graph.alongTrace([selected], opened, mostDrawn) : graph.around(selected, mostDrawn), pins);
  stage.replaceChildren(drawing.element);
  drawing.folds.forEach((middle, element) => element.addEventListener("click", () => go(middle)));
  for (const [id, { element }] of drawing.states) {
    element.addEventListener("click", () => {
      select(id);
      if (element.classList.contains("more")) {
        expand([id]);
      }
    });
  }
  const after = drawing.states.get(selected);
  if (before && after) {
    pan((after.x - before.x) * camera.scale, (after.y - before.y) * camera.scale);
  }
  const { leftOut } = graph;
  const all = leftOut === 0 && [...graph.nodes.values()].every((node) => node.expanded);
  const what = graph.grouped ? `groups of ${statesText([...graph.nodes.values()].reduce((sum, { count = 0 }) => sum + count, 0))}` : "states";
  const marks = graph.origin.counterexample ? [html("span", { class: "prefix" }, "counterexample"), html("span", { class: "cycle" }, "its loop")] : [];
  heading.replaceChildren(
    html("h1", {}, html("code", {}, graph.origin.label)),
    html("p", { class: "legend" }, html("span", { class: "count" }, `${drawing.states.size} of ${all ? "all " : ""}${graph.nodes.size + leftOut} ${what}${all ? "" : " found so far"}`),
      ...marks, html("span", {}, "+ has more"), html("span", { class: "solution" }, "solution"), html("span", { class: "failed" }, "failed")),
  );
  select(selected);
}

function select(id: number): void {
  drawing?.states.get(selected)?.element.setAttribute("aria-selected", "false");
  selected = id;
  drawing?.states.get(id)?.element.setAttribute("aria-selected", "true");
  canvas.setAttribute("aria-activedescendant", `state-${id}`);
  stage.querySelectorAll(".edge").forEach((edge) => edge.classList.toggle("near", edge.getAttribute("data-from") === String(id)));
  const node = graph?.nodes.get(id);
  if (!graph || !node) {
    return;
  }
  const rules = new Map(graph.from(id).flatMap(({ label, rule }) => (rule ? [[label, rule] as const] : [])));
  const facts: [string, ...(Node | string)[]][] = [
    ["true: ", graph.origin.propositions.filter((_, i) => node.values[i]).join(", ")],
    ["next: ", node.strategy ?? ""],
    ["rules: ", ...[...rules].flatMap(([label, location]) => [button(label, () => send({ type: "open", location }), { class: "link" }), " "])],
  ];
  details.replaceChildren(
    html("div", { class: "facts" }, ...facts.filter(([, value]) => value).map(([name, ...value]) => html("span", { class: "field" }, html("span", { class: "faint" }, name), ...value))),
    node.tree === undefined ? html("div", { class: "tree" }, node.term) : new Tree(graph.parts, treeActions, node.changes).draw(node.tree),
    ...graph.exits(id).map(({ edge, lines }) => html("div", { class: "change exit" }, button(`${edge.label} →`, () => go(edge.to), { class: "link" }), ` ${lines.join(", ")}`)),
  );
}

function inspect(input: string): void {
  send({ type: "inspect", input, node: selected });
}

function toLoop(): void {
  go(graph?.origin.counterexample?.cycle[0]);
}

function expand(ids: number[]): void {
  ids.forEach((id) => opened.add(id));
  const nodes = ids.filter((id) => !graph?.grouped && graph?.nodes.get(id)?.expanded === false);
  if (nodes.length > 0) {
    send({ type: "expand", nodes });
  } else {
    redraw();
  }
}

/** A successor or a predecessor of the selected state, on the counterexample if possible. */
function along(direction: "from" | "into"): number | undefined {
  const edges = graph?.[direction](selected).filter(({ from, to }) => from !== to) ?? [];
  const edge = edges.find((candidate) => graph?.stretchOf(candidate)) ?? edges[0];
  return direction === "from" ? edge?.to : edge?.from;
}

/** The next state column by column, which lets the keyboard reach every drawn state. */
function beside(offset: 1 | -1): number | undefined {
  const order = [...(drawing?.states ?? [])].sort(([, a], [, b]) => a.x - b.x || a.y - b.y).map(([id]) => id);
  return order[order.indexOf(selected) + offset];
}

function go(id: number | undefined): void {
  if (id === undefined) {
    return;
  }
  if (graph?.lacksAround(id)) {
    wanted = id;
    notice.replaceChildren("Exploring…");
    send({ type: "expand", nodes: [id] });
    return;
  }
  select(id);
  if (!drawing?.states.has(id)) {
    redraw();
  }
  const { x, y } = drawing?.states.get(id) ?? camera;
  Object.assign(camera, { x, y });
  aim();
}

function fit(): void {
  if (drawing) {
    const { x, y, width, height } = drawing.element.getBBox();
    const scale = Math.min(1.2, canvas.clientWidth / (width + 30), canvas.clientHeight / (height + 30));
    Object.assign(camera, { x: x + width / 2, y: y + height / 2, scale: Math.max(scale, 0.03) });
    aim();
  }
}

function zoom(factor: number): void {
  camera.scale = Math.max(0.03, Math.min(camera.scale * factor, 4));
  aim();
}

/** Moves the camera by screen pixels. */
function pan(dx: number, dy: number): void {
  camera.x += dx / camera.scale;
  camera.y += dy / camera.scale;
  aim();
}

function aim(): void {
  stage.setAttribute("transform", `translate(${canvas.clientWidth / 2} ${canvas.clientHeight / 2}) scale(${camera.scale}) translate(${-camera.x} ${-camera.y})`);
}
