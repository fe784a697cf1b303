// The trace view: a heading, the lasso, the table of steps, and the selected step.

import type { Column, FromTraceView, ToTraceView } from "../src/messages";
import type { Location, Step, Trace } from "../src/protocol";
import { button, connect, html, onKeys } from "./dom";
import { Lasso } from "./lasso";
import { Table } from "./table";
import { traceText } from "./traceText";

let trace: Trace | null = null;
let columns: Column[] = [];
let lasso: Lasso | undefined;
let selected = 0;
let fold = false;

const send = connect<ToTraceView, FromTraceView>(receive);
const table = new Table({ choose, open, removeColumn: (term) => send({ type: "removeColumn", term }) });

const notice = html("div", { class: "notice", role: "status" });
const heading = html("header");
const problem = html("div", { class: "problem", role: "alert" });
const details = html("footer", { "aria-live": "polite" });
const foldButton = button("Fold unchanged", toggleFold, { "aria-pressed": "false", title: "f" });
const columnInput = html("input", { placeholder: "Add a column: a term, with %t for the state", "aria-label": "Add a column" });
const columnForm = html("form", {}, columnInput);
const content = html("main", {},
  heading,
  html("nav", {},
    button("Back", () => choose(selected - 1), { title: "Up, k" }),
    button("Next", forward, { title: "Down, j" }),
    foldButton,
    button("Copy state", copyState, { title: "c" }),
    button("Copy trace", copyTrace, { title: "Shift+C" }),
    columnForm,
  ),
  problem, table.element, details,
);
document.body.append(notice, content);

columnForm.addEventListener("submit", (event) => {
  event.preventDefault();
  if (columnInput.value.trim() !== "") {
    problem.replaceChildren();
    send({ type: "addColumn", term: columnInput.value.trim() });
  }
});

onKeys(document.body, {
  ArrowDown: forward, j: forward,
  ArrowUp: () => choose(selected - 1), k: () => choose(selected - 1),
  PageDown: () => choose(selected + 20), PageUp: () => choose(selected - 20),
  Home: () => choose(0), End: () => choose(Infinity),
  l: () => choose(trace && trace.loopStart >= 0 ? trace.loopStart : selected),
  Enter: () => open(current()?.rule ?? current()?.strategy), s: () => open(current()?.strategy),
  f: toggleFold, c: copyState, C: copyTrace, a: () => columnInput.focus(),
});

function receive(message: ToTraceView): void {
  switch (message.type) {
    case "trace":
      ({ trace, columns, selected } = message);
      notice.replaceChildren(message.notice);
      if (trace?.stale) {
        notice.append(button("Check again", () => send({ type: "checkAgain" })));
      }
      document.body.classList.toggle("doubtful", message.notice !== "");
      if (columns.some(({ term }) => term === columnInput.value.trim())) {
        columnInput.value = "";
      }
      draw();
      break;
    case "select":
      select(message.index);
      break;
    case "problem":
      problem.replaceChildren(message.message);
  }
}

function draw(): void {
  content.hidden = trace === null;
  if (!trace) {
    return;
  }
  lasso = new Lasso(trace.steps.length, trace.loopStart, choose);
  heading.replaceChildren(
    html("h1", {}, html("span", { class: trace.kind }, capitalized(trace.verdict ?? trace.kind)), " ", html("code", {}, trace.label)),
    html("p", { class: "explanation" }, trace.explanation),
    lasso.element,
    html("p", { class: "legend" }, html("span", { class: "changed" }, "just produced"), html("span", { class: "redex" }, "rewritten next"), html("span", {}, "● true"), html("span", {}, "○ false")),
  );
  table.show(trace, columns, fold);
  select(selected);
  if (document.hasFocus() && document.activeElement === document.body) {
    table.element.focus();
  }
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function current(): Step | undefined {
  return trace?.steps[selected];
}

function select(index: number): void {
  selected = index;
  const step = current();
  if (!step) {
    return;
  }
  details.replaceChildren(
    html("strong", {}, `Step ${index + 1}${step.label && ": "}${step.label}`),
    ...(["rule", "strategy"] as const).filter((part) => step[part]).map((part) => button(`Go to the ${part}`, () => open(step[part]), { class: "link" })),
    html("dl", {}, ...step.bindings.flatMap(({ name, value }) => [html("dt", {}, name), html("dd", {}, value)])),
  );
  lasso?.select(index);
  table.select(index);
}

/** Selects a step because the user asked, so the editor follows. */
function choose(index: number): void {
  if (trace) {
    select(Math.max(0, Math.min(index, trace.steps.length - 1)));
    send({ type: "select", index: selected });
  }
}

function forward(): void {
  choose(trace && trace.loopStart >= 0 && selected === trace.steps.length - 1 ? trace.loopStart : selected + 1);
}

function open(location: Location | undefined): void {
  if (location) {
    send({ type: "open", location });
  }
}

function toggleFold(): void {
  fold = !fold;
  foldButton.setAttribute("aria-pressed", String(fold));
  draw();
}

function copyState(): void {
  send({ type: "copy", text: current()?.term ?? "" });
}

function copyTrace(): void {
  if (trace) {
    send({ type: "copy", text: traceText(trace) });
  }
}
