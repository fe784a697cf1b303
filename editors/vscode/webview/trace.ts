// The editor's trace panel: a viewer, with what needs the extension.

import type { FromTraceView, ToTraceView } from "../src/messages";
import { unpack } from "../src/packed";
import type { TraceView } from "../src/protocol";
import type { View } from "../src/structure";
import { button, connect, html } from "./dom";
import { Viewer } from "./viewer";

let trace: TraceView | null = null;
let view: View | undefined;

const send = connect<ToTraceView, FromTraceView>(receive);

/** What can be done with the selected state or its trace. Each has a button and a key. */
const commands: { label: string; key: string; message: FromTraceView }[] = [
  { label: "Why?", key: "w", message: { type: "inspect", input: "why" } },
  { label: "Step from here", key: "t", message: { type: "inspect", input: "steps" } },
  { label: "Copy state", key: "c", message: { type: "copyState" } },
  { label: "Copy trace", key: "C", message: { type: "copyTrace" } },
];

const notice = html("div", { class: "notice", role: "status" }, "Loading the trace…");
const title = html("h1");
const problem = html("div", { class: "problem", role: "alert" });
const chooser = html("select", { "aria-label": "Trace" });
const another = button("Another counterexample", () => ask({ type: "another" }), { title: "n" });
const columnInput = html("input", { placeholder: "Add a column (a)", title: "A proposition, or a term with %t for the state", "aria-label": "Add a column" });
const columnForm = html("form", {}, columnInput);

const viewer = new Viewer({
  site: drawSite,
  changed: (choices) => send({ type: "choices", choices }),
  removeColumn: (term) => send({ type: "removeColumn", term }),
  controls: [columnForm, another, chooser],
  commands: commands.map(({ label, key, message }) => button(label, () => send(message), { class: "link", title: key })),
  keys: {
    ...Object.fromEntries(commands.map(({ key, message }) => [key, () => send(message)])),
    Enter: () => open(viewer.step?.rule ?? viewer.step?.strategy), s: () => open(viewer.step?.strategy),
    a: () => columnInput.focus(), n: () => another.hidden || another.click(),
  },
});
const content = html("main", { hidden: "" }, title, problem, viewer.element);
document.body.append(notice, content);

chooser.addEventListener("change", () => ask({ type: "showTrace", trace: chooser.selectedIndex }));
columnForm.addEventListener("submit", (event) => {
  event.preventDefault();
  if (columnInput.value.trim() !== "") {
    ask({ type: "addColumn", term: columnInput.value.trim() });
  }
});
window.addEventListener("focus", takeKeys);

function ask(message: FromTraceView): void {
  problem.replaceChildren();
  send(message);
}

function takeKeys(): void {
  if (document.hasFocus() && document.activeElement === document.body) {
    viewer.focus();
  }
}

function receive(message: ToTraceView): void {
  switch (message.type) {
    case "trace":
      ({ trace } = message);
      notice.replaceChildren(message.notice);
      if (message.notice !== "" && message.canCheck) {
        notice.append(button("Check again", () => send({ type: "checkAgain" })));
      }
      document.body.classList.toggle("doubtful", message.notice !== "");
      content.hidden = trace === null;
      if (trace && message.body) {
        view = unpack({ ...trace, ...message.body });
      }
      if (trace && view) {
        const verdict = trace.verdict.charAt(0).toUpperCase() + trace.verdict.slice(1);
        title.replaceChildren(html("span", { class: trace.kind }, verdict), " ", html("code", {}, trace.label));
        chooser.replaceChildren(...trace.titles.map((name) => html("option", {}, name)));
        [chooser.selectedIndex, chooser.hidden, another.hidden] = [trace.trace, trace.titles.length < 2, !trace.another || trace.stale];
        viewer.show(view, message.columns, message.choices);
        takeKeys();
      }
      break;
    case "columns":
      viewer.showColumns(message.columns);
      if (message.columns.some(({ term }) => term === columnInput.value.trim())) {
        columnInput.value = "";
        viewer.focus();
      }
      break;
    case "move":
      viewer.move(message.distance);
      break;
    case "problem":
      problem.replaceChildren(message.message);
  }
}

/** A rule is a link. A place in the strategy is quoted too, as the editor seldom has room for both. */
function drawSite(number: number, kind: "rule" | "strategy"): Node | undefined {
  const site = trace?.sites[number - 1];
  if (!site) {
    return undefined;
  }
  const link = button(`line ${site.range.start.line + 1}`, () => open(number), { class: "link", title: `Go to the ${kind}` });
  return kind === "rule" ? link : html("span", {}, site.before, html("mark", {}, site.text), site.after, " ", link);
}

function open(number: number | undefined): void {
  const site = trace?.sites[(number ?? 0) - 1];
  if (site) {
    send({ type: "open", location: { uri: site.uri, range: site.range } });
  }
}
