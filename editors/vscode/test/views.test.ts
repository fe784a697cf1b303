import assert from "node:assert/strict";
import { test } from "node:test";
import type { Graph, GraphNode, Step } from "../src/protocol";
import { wrap } from "../webview/drawing";
import { KnownGraph } from "../webview/known";
import { sample } from "../webview/lasso";
import { traceText } from "../webview/traceText";

test("a long stretch of the lasso is sampled", () => {
  assert.deepEqual(sample(2, 5, 10), [2, 3, 4]);
  assert.deepEqual(sample(0, 5000, 4), [0, 1250, 2500, 3750]);
  assert.deepEqual(sample(3, 3, 4), []);
});

test("a copied trace marks its loop", () => {
  const step = (term: string, label: string): Step => ({ term, label, values: [], bindings: [] });
  const steps = [step("off", "flip"), step("on", "deadlock")];
  const trace = { uri: "", id: "", label: "off |= [] dark", stale: false, explanation: "It is lit.", propositions: [], loopStart: 1, steps };
  assert.deepEqual(traceText({ ...trace, kind: "counterexample" }).split("\n"), [
    "*** counterexample for off |= [] dark", "*** It is lit.", "off", "  --- step 1: flip",
    "*** the loop starts here", "on", "  --- step 2: deadlock", "*** back to step 2", "",
  ]);
});

test("terms are wrapped at spaces, and cut when long", () => {
  assert.deepEqual(wrap("diner(0, none) fork diner(1, none) fork"), ["diner(0, none) fork", "diner(1, none) fork"]);
  assert.deepEqual(wrap("x".repeat(500)).map((line) => line.length), [26, 26, 26, 26, 1]);
});

const node = (id: number, expanded: boolean): GraphNode => ({ id, term: `t${id}`, values: [], solution: false, failed: false, expanded });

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
  assert.deepEqual([...new KnownGraph(chain(5000)).around(100, 5)].sort((a, b) => a - b), [98, 99, 100, 101, 102]);
});
