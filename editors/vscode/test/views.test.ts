import assert from "node:assert/strict";
import { test } from "node:test";
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { pageBundle } from "../scripts/page";
import type { Graph, GraphNode } from "../src/protocol";
import type { Part, Step } from "../src/structure";
import { unpack } from "../src/packed";
import { traceText } from "../src/traceText";
import { boxLines } from "../webview/drawing";
import { KnownGraph } from "../webview/known";
import { sample } from "../webview/lasso";
import { admits, firstFrom, lastChange, namesIn, valueAt } from "../webview/parts";

test("the HTML page has the current viewer", () => {
  for (const { path, text } of buildSync({ ...pageBundle, write: false }).outputFiles) {
    assert.ok(readFileSync(path, "utf8") === text, `${path} is out of date: run npm run build`);
  }
});

// TestPack in internal/present writes these texts.
test("a packed list gives its items", () => {
  const packed = { strings: ["go", "x"], shapes: [["label", "tree", "values", "changes"], ["after"]], steps: ["31i^3:40675"], parts: [], arrows: [] };
  const { steps } = unpack({ kind: "path", title: "", explanation: "", propositions: [], loopStart: -1, violation: -1, packed });
  assert.deepEqual([steps.length, steps.at(0), steps.at(1)], [1, { label: "go", tree: 776, values: [true, false], changes: [{ after: "x" }] }, undefined]);
});

test("rows and names are looked up", () => {
  assert.deepEqual([0, 2, 3, 9].map((least) => firstFrom([2, 5, 7], least)), [0, 0, 1, 3]);
  const steps = ["n(10)", "n(2)"].map((name): Step => ({ label: "go", tree: 0, values: [], objects: [name], changes: [{ after: "x" }] }));
  assert.deepEqual(namesIn(steps), { objects: ["n(2)", "n(10)"], rules: ["go"], fields: [] });
});

test("a sparse graph knows where it needs more", () => {
  const whole = chain(200);
  const graph = new KnownGraph({ ...whole, nodes: whole.nodes.filter(({ id }) => id < 50 || id > 150) });
  assert.deepEqual([10, 48, 100, 199].map((id) => graph.lacksAround(id)), [false, true, true, false]);
  assert.equal(graph.leftOut, 101);
});

test("a loop without an arrow is named", () => {
  const graph = new KnownGraph({ ...chain(2), edges: [{ from: 0, to: 1, label: "next" }] });
  assert.deepEqual(boxLines(graph, node(1, true), []), ["#1 ↺ stays here for ever", "t1"]);
});

test("a long stretch of the lasso is sampled", () => {
  assert.deepEqual(sample(2, 5, 10), [2, 3, 4]);
  assert.deepEqual(sample(0, 5000, 4), [0, 1250, 2500, 3750]);
  assert.deepEqual(sample(3, 3, 4), []);
});

test("a copied trace marks its loop, and has its columns", () => {
  const steps = [{ term: "off", label: "flip", values: [true] }, { term: "on", label: "deadlock", values: [false] }];
  const trace = { uri: "", id: "", label: "off |= [] dark", stale: false, explanation: "It is lit.", propositions: ["dark"], loopStart: 1, steps };
  assert.deepEqual(traceText({ ...trace, kind: "counterexample" }, [{ term: "watts", values: ["0", "40"] }]).split("\n"), [
    "*** counterexample for off |= [] dark", "*** It is lit.", "off", "  --- dark = true", "  --- watts = 0", "  --- step 1: flip",
    "*** the loop starts here", "on", "  --- dark = false", "  --- watts = 40", "  --- step 2: deadlock", "*** back to step 2", "",
  ]);
});

const parts: Part[] = [
  { kind: "value", name: "mode", text: "idle" }, { kind: "value", name: "mode", text: "busy" },
  { kind: "object", name: "van(1)", class: "Van", parts: [0] }, { kind: "object", name: "van(1)", class: "Van", parts: [1] },
  { kind: "object", name: "van(10)", class: "Van", parts: [1] }, { kind: "run", parts: [4] },
  { kind: "set", parts: [5, 2] }, { kind: "set", parts: [5, 3] }, { kind: "set", parts: [3] },
];

test("places are found, followed and filtered by", () => {
  assert.deepEqual(["van(1).mode", "van(10)", "van(2)"].map((place) => valueAt(parts, 6, place)), ["idle", "mode: busy", "—"]);
  const steps = [6, 7, 8].map((tree): Step => ({ label: "go", tree, values: [] }));
  assert.deepEqual(["van(1).mode", "van(10)", "van(2)"].map((place) => lastChange(parts, steps, 2, place)), [0, 1, undefined]);
  const step: Step = { label: "go", tree: 6, values: [], changes: [{ place: "van(10).mode", before: "idle", after: "Busy" }] };
  assert.deepEqual([{ only: ["van(1)"] }, { only: ["van(10)"] }, { only: ["go"], find: "→ busy" }, { find: "stop" }].map((filter) => admits(filter, step)), [false, true, true, false]);
});

const node = (id: number, expanded: boolean): GraphNode => ({ id, term: `t${id}`, values: [], solution: false, failed: false, expanded, before: 0 });

function chain(length: number): Graph {
  const ids = Array.from({ length }, (_, id) => id);
  return {
    graph: "g", label: "", root: 0, propositions: [],
    nodes: ids.map((id) => node(id, true)),
    edges: ids.map((id) => ({ from: id, to: id + 1 < length ? id + 1 : 1, label: "next" })),
    counterexample: { prefix: [0], cycle: ids.slice(1) },
  };
}

test("parts merge without repeats, and the counterexample is known", () => {
  const graph = new KnownGraph(chain(3));
  graph.merge({ nodes: [node(2, false), node(3, false)], edges: [{ from: 2, to: 1, label: "next" }, { from: 2, to: 3, label: "out" }] });
  assert.equal(graph.nodes.get(2)?.expanded, true);
  assert.deepEqual(graph.from(2).map((edge) => graph.stretchOf(edge)), ["cycle", undefined]);
  assert.deepEqual([0, 1, 3].map((id) => graph.stretchOf(id)), ["prefix", "cycle", undefined]);
});

test("only a neighbourhood of a large graph is drawn", () => {
  assert.deepEqual([...new KnownGraph(chain(5000)).around(100, 5).states].sort((a, b) => a - b), [98, 99, 100, 101, 102]);
});

test("a long prefix is folded, and its loop stays in view", () => {
  const ids = Array.from({ length: 130 }, (_, id) => id);
  const graph = new KnownGraph({ ...chain(130), counterexample: { prefix: ids.slice(0, 127), cycle: ids.slice(127) } });
  const { states, folds } = graph.alongTrace([127], new Set(), 100);
  assert.deepEqual([...states].sort((a, b) => a - b), [0, 1, 2, 124, 125, 126, 127, 128, 129]);
  assert.deepEqual(folds.map(({ from, to, hidden }) => [from, to, hidden.length]), [[2, 124, 121]]);
});

test("a group says what each way out of it changes", () => {
  const nodes = ["a: idle\nb: idle", "a: idle\nb: busy"].map((term, id) => ({ ...node(id, true), term, count: 5 }));
  assert.deepEqual(new KnownGraph({ ...chain(2), nodes }).exits(0).map(({ edge, lines }) => [edge.to, lines]), [[1, ["b: busy"]]]);
  assert.deepEqual(new KnownGraph(chain(2)).exits(0), []);
});

test("a box shows the changes of a long state, or its pinned fields", () => {
  const graph = new KnownGraph({ ...chain(2), parts });
  const state = { ...node(1, true), term: "x".repeat(99), tree: 7, changes: [{ after: "call(1)" }] };
  assert.deepEqual(boxLines(graph, state, []), ["#1 from #0", "+ call(1)"]);
  assert.deepEqual(boxLines(graph, state, ["van(1).mode"]), ["#1", "van(1).mode: busy"]);
});
