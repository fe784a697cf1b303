// A trace as a sequence chart. Rows have one height, and only those in view are drawn.

import type { Arrow, Chart as Model } from "../src/structure";
import { classes, html, svg } from "./dom";
import { changeText, firstFrom, shorten } from "./parts";
import type { Content } from "./table";

const size = { row: 42, margin: 44, narrowest: 72, character: 6.7, box: 18 };

/** More arrows than this across one screen cannot be told apart. */
const mostArrows = 300;

export class Chart {
  private readonly head = html("div", { class: "lifelines" });
  private readonly picture = svg("svg");
  private readonly sheet = html("div", { class: "sheet" }, this.picture);
  readonly element = html("div", { class: "chart", tabindex: 0, role: "listbox", "aria-label": "Sequence chart" }, this.head, this.sheet);
  private content?: Content;
  /** The steps at which each arrow starts and ends, so that a frame need not decode them all. */
  private spans?: { of: Model; sent: number[]; ended: number[] };
  /** The column of each lifeline that takes part. */
  private columns = new Map<number, number>();
  private spacing = size.narrowest;
  private selected = 0;

  constructor(choose: (index: number) => void) {
    this.element.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.layOut()).observe(this.element);
    this.sheet.addEventListener("click", (event) => choose(Math.floor((event.clientY - this.sheet.getBoundingClientRect().top) / size.row) - 1));
  }

  show(content: Content): void {
    this.content = content;
    const { lifelines = [], actors = [] } = content.view.chart ?? {};
    const active = new Set(actors);
    const shown = lifelines.map((_, i) => i).filter((i) => lifelines.length <= 8 || active.has(i));
    this.columns = new Map(shown.map((lifeline, column) => [lifeline, column]));
    this.head.replaceChildren(...shown.map((i) => html("div", { title: lifelines[i] ?? "" }, lifelines[i])));
    this.layOut();
  }

  select(index: number): void {
    this.selected = index;
    const { scrollTop, clientHeight } = this.element;
    this.element.scrollTop = Math.min(index * size.row, Math.max(scrollTop, (index + 3) * size.row + this.head.clientHeight - clientHeight));
    const actor = this.content?.view.chart?.actors[index] ?? -1;
    if (actor >= 0) {
      const { scrollLeft, clientWidth } = this.element;
      this.element.scrollLeft = Math.min(this.x(actor) - this.spacing - size.margin, Math.max(scrollLeft, this.x(actor) + this.spacing - clientWidth));
    }
    this.draw();
  }

  /** The number of steps that are drawn. */
  private get length(): number {
    return !this.content ? 0 : this.content.end >= 0 ? this.content.end : this.content.view.steps.length;
  }

  private layOut(): void {
    this.spacing = Math.max(size.narrowest, Math.floor((this.element.clientWidth - size.margin) / Math.max(this.columns.size, 1)));
    this.element.style.setProperty("--spacing", `${this.spacing}px`);
    this.sheet.style.height = `${(this.length + 2) * size.row}px`;
    this.sheet.style.width = this.head.style.width = `${size.margin + this.columns.size * this.spacing}px`;
    this.draw();
  }

  private x(lifeline: number): number {
    const column = this.columns.get(lifeline);
    return column === undefined ? size.margin : size.margin + (column + 0.5) * this.spacing;
  }

  private draw(): void {
    const chart = this.content?.view.chart;
    if (!this.content || !chart || this.element.clientHeight === 0) {
      return;
    }
    const { view, end } = this.content;
    const first = Math.max(Math.floor(this.element.scrollTop / size.row) - 3, -1);
    const last = Math.min(first + Math.ceil(this.element.clientHeight / size.row) + 5, this.length);
    const [width, height] = [size.margin + this.columns.size * this.spacing, (last - first + 1) * size.row];
    // Coordinates count from the first row drawn, as those of a long trace would lose precision.
    const y = (step: number): number => (step - first + 0.5) * size.row;
    const band = (kind: string, from: number, to: number): SVGElement => svg("rect", { class: kind, x: 0, y: y(from) - size.row / 2, width, height: Math.max(to - from + 1, 0) * size.row });
    const closing = end >= 0 ? "✗ the formula has failed" : view.loopStart >= 0 ? `↺ back to step ${view.loopStart + 1}, for ever` : "";
    const looping = end < 0 && view.loopStart >= 0;
    this.picture.setAttribute("width", String(width));
    this.picture.setAttribute("height", String(height));
    this.picture.style.top = `${(first + 1) * size.row}px`;
    this.picture.replaceChildren(
      ...(looping ? [band("loop", Math.max(view.loopStart, first), last), svg("text", { class: "leftward loop", x: width - 4, y: y(view.loopStart) - 12 }, "loop")] : []),
      band("selected", this.selected, this.selected),
      ...[...this.columns.keys()].map((i) => svg("line", { class: "lifeline", x1: this.x(i), x2: this.x(i), y1: 0, y2: Math.min(height, y(this.length) - 12) })),
      ...this.arrows(chart, first, last, y),
      ...Array.from({ length: Math.max(Math.min(last + 1, this.length) - Math.max(first, 0), 0) }, (_, i) => this.step(chart, Math.max(first, 0) + i, y)),
      svg("text", { class: classes({ caption: true, loop: looping, failure: end >= 0 }), x: size.margin, y: y(this.length) }, closing),
    );
  }

  private step(chart: Model, index: number, y: (step: number) => number): SVGElement {
    const step = this.content?.view.steps.at(index);
    const label = shorten(step?.label ?? "", 18);
    const width = label.length * size.character + 12;
    const rows = this.content?.rows ?? [];
    const lost = chart.actors[index] === -1;
    const x = lost ? size.margin + width / 2 : this.x(chart.actors[index] ?? -1);
    return svg("g", { class: classes({ event: true, dimmed: rows[firstFrom(rows, index)] !== index }), role: "option", "aria-selected": String(index === this.selected), "data-step": index },
      svg("title", {}, (step?.changes ?? []).map(changeText).join("\n")),
      svg("text", { class: "number", x: size.margin - 3, y: y(index) }, String(index + 1)),
      label !== "" && svg("rect", { x: x - width / 2, y: y(index) - size.box / 2, width, height: size.box, rx: 3 }),
      svg("text", { x, y: y(index) }, label),
    );
  }

  private arrows(chart: Model, first: number, last: number, y: (step: number) => number): SVGElement[] {
    const drawn: SVGElement[] = [];
    const pending = new Map<number, Arrow[]>();
    const arriving = new Map<number, number>();
    if (this.spans?.of !== chart) {
      const all = (end: "sent" | "ended"): number[] => Array.from({ length: chart.arrows.length }, (_, i) => chart.arrows.at(i)?.[end] ?? -1);
      this.spans = { of: chart, sent: all("sent"), ended: all("ended") };
    }
    const { spans: { sent, ended }, length } = this;
    for (let i = 0; i < sent.length && (sent[i] ?? 0) <= Math.min(last, length - 1); i++) {
      const end = ended[i] ?? -1;
      const waits = end < 0 || end >= length;
      const arrow = (waits ? (sent[i] ?? 0) : end) >= first ? chart.arrows.at(i) : undefined;
      if (arrow && waits) {
        pending.set(arrow.sent, [...(pending.get(arrow.sent) ?? []), arrow]);
      } else if (arrow && drawn.length < mostArrows) {
        arriving.set(arrow.ended, (arriving.get(arrow.ended) ?? -1) + 1);
        drawn.push(this.arrow(arrow, y, arriving.get(arrow.ended) ?? 0));
      }
    }
    return [...drawn, ...[...pending.values()].map((arrows) => this.stub(arrows, y))];
  }

  /** Whether there is more room to the right of a point than to its left. */
  private side(x: number): 1 | -1 {
    return x <= size.margin + (this.columns.size * this.spacing) / 2 ? 1 : -1;
  }

  private arrow(arrow: Arrow, y: (step: number) => number, rank: number): SVGElement {
    const lost = arrow.fate === "lost";
    const x1 = this.x(arrow.from);
    const x2 = lost ? x1 + (this.side(x1) * this.spacing) / 2 : this.x(arrow.to);
    // A message of the first state comes in from the margin.
    const [y1, y2] = [arrow.sent < 0 ? y(arrow.ended) - size.row / 2 : y(arrow.sent) + size.box / 2, y(arrow.ended) - (lost ? 0 : size.box / 2)];
    const bend = x1 === x2 ? 40 * this.side(x1) : 0;
    const angle = (Math.atan2(y2 - y1, bend ? -2 * bend : x2 - x1) * 180) / Math.PI;
    const away = Math.abs(x1 - x2) > 1 && !lost && Math.abs(y2 - y1) / Math.abs(x2 - x1) > 0.6 ? this.side(x2) : Math.sign(x1 - x2) || this.side(x2);
    const near = arrow.sent === this.selected || arrow.ended === this.selected;
    return svg("g", { class: classes({ arrow: true, [arrow.fate]: true, near }) },
      svg("title", {}, `${arrow.text}${arrow.sent < 0 ? "" : `, sent at step ${arrow.sent + 1}`}, ${arrow.fate} at step ${arrow.ended + 1}`),
      svg("path", { d: `M${x1} ${y1} Q${(x1 + x2) / 2 + bend} ${(y1 + y2) / 2} ${x2} ${y2}` }),
      lost ? svg("path", { class: "mark", d: "M-5 -5L5 5M-5 5L5 -5", transform: `translate(${x2} ${y2})` })
        : svg("path", { class: "tip", d: "M0 0L-9 -4L-9 4z", transform: `translate(${x2} ${y2}) rotate(${angle})` }),
      this.caption(shorten(lost ? `lost: ${arrow.text}` : arrow.text, 34), x2 + 16 * away, y2 - (lost ? -10 : 12) - 12 * rank, away),
    );
  }

  /** The messages of one step that nothing consumes, or only a later turn of the loop. */
  private stub(arrows: Arrow[], y: (step: number) => number): SVGElement {
    const { sent = -1, from = -1 } = arrows[0] ?? {};
    const later = (arrow: Arrow): number | undefined => (this.content?.end === -1 ? arrow.later : undefined);
    const waiting = arrows.filter((arrow) => !later(arrow)).map(({ text }, i) => (i === 0 ? `pending: ${text}` : text));
    const texts = [...waiting, ...arrows.filter(later).map((arrow) => `↺ ${later(arrow)}: ${arrow.text}`)];
    const [x, side] = [this.x(from), this.side(this.x(from))];
    const start = x + side * (sent < 0 ? 0 : ((this.content?.view.steps.at(Math.max(sent, 0))?.label.length ?? 0) * size.character) / 2 + 6);
    const room = (side > 0 ? size.margin + this.columns.size * this.spacing - start : start - size.margin) - 34;
    return svg("g", { class: classes({ arrow: true, pending: true, near: sent === this.selected }) },
      svg("title", {}, texts.join("\n")),
      svg("path", { d: `M${start} ${y(sent)}h${side * 18}` }),
      svg("circle", { cx: start + side * 22, cy: y(sent), r: 4 }),
      this.caption(shorten(texts.join("  "), Math.max(Math.floor(room / size.character), 8)), start + side * 30, y(sent), side),
    );
  }

  private caption(text: string, x: number, y: number, side: number): SVGElement {
    const [length, width] = [text.length * size.character, size.margin + this.columns.size * this.spacing];
    x = side > 0 ? Math.max(Math.min(x, width - length), size.margin) : Math.min(Math.max(x, size.margin + length), width);
    return svg("text", { x, y, class: side > 0 ? "rightward" : "leftward" }, text);
  }
}
