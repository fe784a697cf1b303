// The steps of a trace as a table. Rows are built in blocks as they come into
// view and dropped as they leave, so neither a frame nor the page grows with the trace.

import type { Column, Piece, View } from "../src/structure";
import { button, classes, html } from "./dom";
import { sample } from "./lasso";
import { firstFrom, valueAt } from "./parts";
import { drawChange, Tree, value, type TreeActions } from "./tree";

const blockSize = 40;
const mostChanges = 12;
const longestCell = 60;
/** Propositions whose names take more than this together are numbered. */
const widestHeads = 24;
/** With fewer characters than this beside the rule, the changes go below it. */
const leastBeside = 46;

/** What the table and the chart draw. */
export interface Content {
  view: View;
  /** The steps that the filter admits, in order. */
  rows: number[];
  /** The state after which the rest is folded away, or -1. */
  end: number;
  columns: Column[];
  pins: string[];
  wholeStates: boolean;
  longestLabel: number;
}

export interface TableActions extends TreeActions {
  choose(index: number): void;
  removeColumn?(term: string): void;
  unfold(): void;
}

export function numbersPropositions(view: View): boolean {
  return view.propositions.join(" ").length > widestHeads;
}

export class Table {
  readonly element = html("div", { class: "table", role: "grid", tabindex: 0, "aria-label": "Steps" });
  private blocks: HTMLElement[] = [];
  private observer?: IntersectionObserver;
  private content?: Content;
  private selected = 0;
  /** The characters that the columns and the rule take. */
  private margin = 0;

  constructor(private readonly actions: TableActions) {
    new ResizeObserver(() => this.stack()).observe(this.element);
  }

  show(content: Content): void {
    this.content = content;
    const { view, rows, end, columns, pins } = content;
    const widest = (head: string, values: string[]): number => Math.min(values.reduce((most, text) => Math.max(most, text.length), head.length + 2), 30);
    const some = sample(0, view.steps.length, 200).flatMap((i) => view.steps.at(i) ?? []);
    const widths = [
      ...view.propositions.map((name) => (numbersPropositions(view) ? 2 : name.length)),
      ...pins.map((place) => widest(place, some.map(({ tree }) => valueAt(view.parts, tree, place)))),
      ...columns.map(({ term, values }) => widest(term, values)),
    ];
    // Every column may shrink but the last, which has the rule's name.
    this.element.style.setProperty("--columns", `${String(view.steps.length).length + 2.5}ch ${widths.map((width) => `minmax(0, ${width + 1.7}ch)`).join(" ")} minmax(var(--least), 1fr)`);
    const label = Math.min(Math.max(content.longestLabel, 4), 16) + 1;
    this.element.style.setProperty("--label", `${label}ch`);
    this.margin = widths.reduce((sum, width) => sum + width + 1.7, String(view.steps.length).length + 2.5 + label);
    this.stack();
    this.element.setAttribute("aria-rowcount", String(rows.length + 1));

    this.observer?.disconnect();
    this.observer = new IntersectionObserver(
      (entries) => entries.forEach(({ target, isIntersecting }) => (isIntersecting ? this.build(Number((target as HTMLElement).dataset.block)) : this.drop(target as HTMLElement))),
      { root: this.element, rootMargin: "600px" },
    );
    this.blocks = Array.from({ length: Math.ceil(rows.length / blockSize) }, (_, i) => html("div", { class: "block", role: "rowgroup", "data-block": i }));
    const { scrollTop } = this.element;
    this.element.replaceChildren(this.head(content), ...this.blocks);
    if (end >= 0) {
      this.element.append(html("div", { class: "folded" }, button(`Show what follows${end + 1 < view.steps.length ? `, to step ${view.steps.length}` : ""}`, () => this.actions.unfold(), { class: "link", title: "e" })));
    } else if (view.loopStart >= 0) {
      this.element.append(html("div", { class: "loop-end" }, `↺ back to step ${view.loopStart + 1}, for ever`));
    }
    this.build(0);
    this.element.scrollTop = scrollTop;
    this.blocks.forEach((block) => this.observer?.observe(block));
  }

  select(index: number): void {
    this.selected = index;
    const rows = this.content?.rows ?? [];
    const position = rows[firstFrom(rows, index)] === index ? firstFrom(rows, index) : -1;
    const block = Math.floor(position / blockSize);
    [block - 1, block, block + 1].forEach((near) => this.build(near));
    this.element.querySelector('[aria-selected="true"]')?.setAttribute("aria-selected", "false");
    const row = this.blocks[block]?.children[position % blockSize];
    row?.setAttribute("aria-selected", "true");
    this.element.setAttribute("aria-activedescendant", `step-${index}`);
    if (row) {
      const [inner, outer] = [row.getBoundingClientRect(), this.element.getBoundingClientRect()];
      const top = outer.top + (this.element.firstElementChild?.clientHeight ?? 0);
      this.element.scrollTop += Math.min(inner.top - top, Math.max(inner.bottom - outer.bottom, 0));
    }
  }

  private stack(): void {
    const characters = this.element.clientWidth / (0.6 * parseFloat(getComputedStyle(this.element).fontSize));
    const stacked = characters - this.margin < leastBeside && this.content?.view.steps.at(0)?.pieces === undefined;
    if (characters > 0) {
      this.element.classList.toggle("stacked", stacked);
    }
  }

  private head({ view, columns, pins }: Content): HTMLElement {
    const cell = (name: string, kind = "", title = name, remove?: () => void): HTMLElement =>
      html("div", { role: "columnheader", class: kind, title }, name, remove && button("×", remove, { class: "link", "aria-label": `Remove ${name}` }));
    const { actions } = this;
    return html("div", { class: "row head", role: "row" },
      cell("#", "number"),
      ...view.propositions.map((name, i) => cell(numbersPropositions(view) ? `P${i + 1}` : name, "value", name)),
      ...pins.map((place) => cell(place, "", place, () => actions.pin(place))),
      ...columns.map(({ term }) => cell(term, "", term, actions.removeColumn && (() => actions.removeColumn?.(term)))),
      cell(view.steps.at(0)?.pieces ? "State, and then" : "Then"),
    );
  }

  private build(index: number): void {
    const [block, content] = [this.blocks[index], this.content];
    if (block && content && block.childElementCount === 0) {
      block.append(...content.rows.slice(index * blockSize, (index + 1) * blockSize).map((step) => this.row(step, content)));
      block.style.height = "";
    }
  }

  /** An empty block keeps its height, so that nothing moves. */
  private drop(block: HTMLElement): void {
    if (block.childElementCount > 0 && block.offsetHeight > 0 && !block.querySelector('[aria-selected="true"]')) {
      block.style.height = `${block.offsetHeight}px`;
      block.replaceChildren();
    }
  }

  private row(index: number, content: Content): HTMLElement {
    const { view, end, columns, pins } = content;
    const step = view.steps.at(index);
    const cell = (kind: string, ...inside: (Node | string | false)[]): HTMLElement => html("div", { role: "gridcell", class: kind }, ...inside);
    const column = (at: (state: number) => string): HTMLElement => cell(classes({ column: true, same: index > 0 && at(index) === at(index - 1) }), value(at(index), "", longestCell));
    const looping = end < 0 && view.loopStart >= 0;
    const row = html("div", {
      id: `step-${index}`, role: "row", "aria-selected": String(index === this.selected),
      class: classes({ row: true, loop: looping && index >= view.loopStart, "loop-start": looping && index === view.loopStart, violation: index === view.violation }),
    },
      cell("number", String(index + 1)),
      ...(step?.values ?? []).map((holds) => html("div", { role: "gridcell", class: `value ${String(holds)}`, "aria-label": String(holds) }, holds ? "●" : "○")),
      ...pins.map((place) => column((state) => valueAt(view.parts, view.steps.at(state)?.tree ?? 0, place))),
      ...columns.map(({ values }) => column((state) => values[state] ?? "…")),
      cell("main", ...this.main(index, content)),
    );
    // Choosing comes first, so that a button in the row acts on this step.
    row.addEventListener("click", () => this.actions.choose(index), { capture: true });
    return row;
  }

  private main(index: number, { view, end, wholeStates }: Content): (Node | false)[] {
    const step = view.steps.at(index);
    if (!step) {
      return [];
    }
    const { label, pieces, changes = [] } = step;
    const state = pieces ? html("div", { class: "term" }, ...pieces.map(drawPiece))
      : (wholeStates || index === 0) && new Tree(view.parts, this.actions, index > 0 ? view.steps.at(index - 1)?.changes : [], changes).draw(step.tree);
    const failure = index === view.violation && html("div", { class: "failure" }, "✗ The formula has failed here, whatever comes next");
    if (index === end || label === "") {
      return [state, failure || html("div", { class: "faint" }, "the end")];
    }
    const list = html("div", {}, ...changes.slice(0, mostChanges).map((change) => drawChange(change, this.actions)));
    if (changes.length > mostChanges) {
      const more = button(`${changes.length - mostChanges} more`, () => more.replaceWith(...changes.slice(mostChanges).map((change) => drawChange(change, this.actions))), { class: "link" });
      list.append(more);
    } else if (changes.length === 0) {
      list.append(html("span", { class: "faint" }, "no change"));
    }
    const name = html("div", { class: "label" }, label);
    return pieces ? [failure, html("div", { class: "step terms" }, state, name)] : [state, failure, html("div", { class: "step" }, name, list)];
  }
}

function drawPiece({ text, redex, changed }: Piece): Node | string {
  return redex || changed ? html("span", { class: classes({ redex, changed }) }, text) : text;
}
