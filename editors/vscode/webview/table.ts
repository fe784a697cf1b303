// The steps of a trace as a table. Rows are built in blocks as they come into
// view, so the cost of a frame does not depend on the length of the trace.

import type { Column } from "../src/messages";
import type { Location, Piece, Step, Trace } from "../src/protocol";
import { button, classes, html } from "./dom";

const blockSize = 40;

export interface TableActions {
  choose(index: number): void;
  open(location: Location): void;
  removeColumn(term: string): void;
}

export class Table {
  readonly element = html("div", { class: "table", role: "grid", tabindex: 0, "aria-label": "Steps" });
  private blocks: HTMLElement[] = [];
  private observer?: IntersectionObserver;
  private content?: { trace: Trace; columns: Column[]; fold: boolean };
  private selected?: HTMLElement;

  constructor(private readonly actions: TableActions) {}

  show(trace: Trace, columns: Column[], fold: boolean): void {
    this.content = { trace, columns, fold };
    const widths = [
      ...trace.propositions.map((name) => Math.min(name.length, 16)),
      ...columns.map(({ term, values }) => Math.min(values.reduce((most, value) => Math.max(most, value.length), term.length + 3), 30)),
      Math.min(trace.steps.reduce((most, step) => Math.max(most, step.label.length), 5), 24),
    ].map((width) => width + 2);
    const numberWidth = String(trace.steps.length).length + 4;
    this.element.style.setProperty("--columns", `${numberWidth}ch minmax(30ch, 1fr) ${widths.map((width) => `${width}ch`).join(" ")}`);
    this.element.style.setProperty("--width", `${widths.reduce((sum, width) => sum + width, numberWidth + 30)}ch`);
    this.element.setAttribute("aria-rowcount", String(trace.steps.length + 1));

    this.observer?.disconnect();
    this.observer = new IntersectionObserver(
      (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => this.build(this.blocks.indexOf(entry.target as HTMLElement))),
      { root: this.element, rootMargin: "600px" },
    );
    this.blocks = Array.from({ length: Math.ceil(trace.steps.length / blockSize) }, () => html("div", { class: "block", role: "rowgroup" }));
    this.element.replaceChildren(this.head(trace, columns), ...this.blocks);
    if (trace.loopStart >= 0) {
      this.element.append(html("div", { class: "loop-end" }, `↺ back to step ${trace.loopStart + 1}, for ever`));
    }
    this.blocks.forEach((block) => this.observer?.observe(block));
  }

  select(index: number): void {
    const block = Math.floor(index / blockSize);
    [block - 1, block, block + 1].forEach((near) => this.build(near));
    this.selected?.setAttribute("aria-selected", "false");
    this.selected = this.blocks[block]?.children[index % blockSize] as HTMLElement | undefined;
    this.selected?.setAttribute("aria-selected", "true");
    this.element.setAttribute("aria-activedescendant", `step-${index}`);
    this.selected?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  private head(trace: Trace, columns: Column[]): HTMLElement {
    const cell = (name: string, kind = "", ...more: Node[]): HTMLElement => html("div", { role: "columnheader", class: kind, title: name }, name, ...more);
    const remover = (term: string): Node => button("×", () => this.actions.removeColumn(term), { class: "link", "aria-label": `Remove ${term}` });
    return html("div", { class: "row head", role: "row" },
      cell("#", "number"), cell("State"),
      ...trace.propositions.map((name) => cell(name, "value")),
      ...columns.map(({ term }) => cell(term, "", remover(term))),
      cell("Then"),
    );
  }

  private build(index: number): void {
    const block = this.blocks[index];
    if (block && this.content && block.childElementCount === 0) {
      const { trace, columns, fold } = this.content;
      const first = index * blockSize;
      block.append(...trace.steps.slice(first, first + blockSize).map((step, i) => this.row(step, first + i, trace, columns, fold)));
    }
  }

  private row(step: Step, index: number, trace: Trace, columns: Column[], fold: boolean): HTMLElement {
    const cell = (kind: string, ...content: (Node | string)[]): HTMLElement => html("div", { role: "gridcell", class: kind }, ...content);
    const place = step.rule ?? step.strategy;
    const inLoop = trace.loopStart >= 0 && index >= trace.loopStart;
    const row = html("div", { id: `step-${index}`, role: "row", "aria-rowindex": index + 2, class: classes({ row: true, loop: inLoop, "loop-start": index === trace.loopStart }) },
      cell("number", String(index + 1)),
      cell("term", ...(step.pieces ?? [{ text: step.term }]).map((piece) => drawPiece(piece, fold))),
      ...step.values.map((value) => html("div", { role: "gridcell", class: `value ${String(value)}`, "aria-label": String(value) }, value ? "●" : "○")),
      ...columns.map(({ values }) => cell(classes({ column: true, same: index > 0 && values[index] === values[index - 1] }), values[index] ?? "…")),
      cell("label", place ? button(step.label, () => this.actions.open(place), { class: "link", tabindex: -1 }) : step.label),
    );
    row.addEventListener("click", () => this.actions.choose(index));
    return row;
  }
}

function drawPiece({ text, redex, changed, folded }: Piece, fold: boolean): Node | string {
  if (fold && folded) {
    const ellipsis = button("…", () => ellipsis.replaceWith(text), { class: "link fold", tabindex: -1, title: "Unfold" });
    return ellipsis;
  }
  return redex || changed ? html("span", { class: classes({ redex, changed }) }, text) : text;
}
