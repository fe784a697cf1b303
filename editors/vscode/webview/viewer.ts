// One trace: its steps as a table or a chart, and the selected step with its state.
// The editor's panel and the HTML page are both hosts of this.

import type { Choices } from "../src/messages";
import type { Column, Step, View } from "../src/structure";
import { Chart } from "./chart";
import { button, html, onKeys, splitter } from "./dom";
import { Lasso } from "./lasso";
import { admits, firstFrom, lastChange, namesIn, type Filter } from "./parts";
import { numbersPropositions, Table, type Content, type TableActions } from "./table";
import { Tree } from "./tree";

export interface Host {
  /** Draws a rule or a place in the strategy. */
  site(number: number, kind: "rule" | "strategy"): Node | undefined;
  /** The user has chosen a step, a pin or a way to show them. */
  changed?(choices: Choices): void;
  removeColumn?(term: string): void;
  /** Further controls and keys. */
  controls?: Node[];
  /** Those that stand beside the selected step. */
  commands?: Node[];
  keys?: Record<string, () => void>;
}

/** From this many steps on, a search waits for a pause in the typing. */
const manySteps = 5000;
const pauseMs = 250;
const mostNames = 200;

export class Viewer {
  readonly element = html("div", { class: "viewer" });
  private view?: View;
  private columns: Column[] = [];
  private choices: Choices = { selected: 0, pins: [] };
  private filter: Filter = {};
  private rows: number[] = [];
  /** What the rows were chosen by. */
  private rowsKey = "";
  private longestLabel = 0;
  private typing?: number;
  private lasso?: Lasso;

  private readonly actions: TableActions;
  private readonly table: Table;
  private readonly chart = new Chart((index) => this.select(index));
  private readonly heading = html("header");
  private readonly details = html("footer");
  private readonly status = html("span", { class: "faint count", role: "status" });
  private readonly only = html("select", { "aria-label": "Filter the steps", title: "o" });
  private readonly search = html("input", { type: "search", placeholder: "Search (/)", "aria-label": "Search the steps" });
  private readonly toggles = {
    chart: button("Sequence chart", () => this.toggle("chart"), { title: "m" }),
    wholeStates: button("Whole states", () => this.toggle("wholeStates"), { title: "f" }),
  };

  constructor(private readonly host: Host) {
    this.actions = {
      choose: (index) => this.select(index),
      isPinned: (place) => this.choices.pins.includes(place),
      pin: (place) => this.pin(place),
      back: (place, text) => this.back(place, text),
      unfold: () => this.toggle("unfolded"),
      ...(host.removeColumn && { removeColumn: (term: string) => host.removeColumn?.(term) }),
    };
    this.table = new Table(this.actions);
    this.element.append(
      this.heading,
      html("nav", {},
        button("↑", () => this.move(-1), { title: "Up, k", "aria-label": "Back" }), button("↓", () => this.move(1), { title: "Down, j", "aria-label": "Next" }),
        this.toggles.chart, this.toggles.wholeStates, this.only, this.status, this.search, ...(host.controls ?? []),
      ),
      this.table.element, this.chart.element, splitter(this.details), this.details,
    );
    this.only.addEventListener("change", () => this.refilter({ only: this.only.value ? this.only.value.split("\n") : [] }));
    this.search.addEventListener("input", () => {
      window.clearTimeout(this.typing);
      this.typing = window.setTimeout(() => this.refilter({ find: this.search.value }), (this.view?.steps.length ?? 0) < manySteps ? 0 : pauseMs);
    });
    this.search.addEventListener("keydown", ({ key }) => key === "Enter" && this.focus());
    onKeys(this.element, {
      ArrowDown: () => this.move(1), j: () => this.move(1), ArrowUp: () => this.move(-1), k: () => this.move(-1),
      PageDown: () => this.move(20), PageUp: () => this.move(-20), Home: () => this.select(0), End: () => this.select(Infinity),
      l: () => this.toLoop(), e: () => this.toggle("unfolded"), m: () => this.toggle("chart"), f: () => this.toggle("wholeStates"), u: () => this.toggle("wholeStates"),
      p: () => this.pin(this.focusedPlace() ?? this.step?.changes?.find(({ place }) => place)?.place),
      b: () => this.back(this.focusedPlace() ?? this.choices.pins.at(-1), ""),
      "/": () => this.search.focus(), o: () => this.only.focus(),
      ...host.keys,
    });
  }

  get step(): Step | undefined {
    return this.view?.steps.at(this.choices.selected);
  }

  show(view: View, columns: Column[], choices: Choices, filter = this.filter): void {
    if (view !== this.view) {
      const { objects, rules, fields } = namesIn(view.steps);
      const group = (label: string, names: string[]): HTMLElement => html("optgroup", { label }, ...names.slice(0, mostNames).map((name) => html("option", { value: name }, name)));
      this.only.replaceChildren(html("option", { value: "" }, "All steps"), group("Objects", objects), group("Rules", rules), group("Fields", fields));
      [this.rowsKey, this.longestLabel] = ["", rules.reduce((most, { length }) => Math.max(most, length), 0)];
    }
    Object.assign(this, { view, columns, choices, filter });
    const chosen = filter.only?.join("\n") ?? "";
    if (![...this.only.options].some(({ value }) => value === chosen)) {
      this.only.append(html("option", { value: chosen }, filter.only?.join(", ")));
    }
    [this.only.value, this.search.value] = [chosen, filter.find ?? ""];
    this.draw();
  }

  showColumns(columns: Column[]): void {
    this.columns = columns;
    this.draw();
  }

  focus(): void {
    (this.chart.element.hidden ? this.table : this.chart).element.focus({ preventScroll: true });
  }

  /** Moves by some of the steps that are shown. The step after the last is the first of the loop. */
  move(distance: number): void {
    const { rows, view, choices: { selected } } = this;
    const after = firstFrom(rows, selected + 1);
    const target = distance > 0 ? after - 1 + distance : after + distance - (rows[after - 1] === selected ? 1 : 0);
    const again = distance === 1 && target >= rows.length && this.end < 0 && view && view.loopStart >= 0 ? rows[firstFrom(rows, view.loopStart)] : undefined;
    this.select(again ?? rows[Math.max(0, Math.min(target, rows.length - 1))] ?? selected);
  }

  /** The state after which the rest is folded away, or -1. */
  private get end(): number {
    const { violation = -1, steps } = this.view ?? {};
    return violation < 0 || this.choices.unfolded || steps?.at(violation)?.label === "" ? -1 : violation;
  }

  private get last(): number {
    return this.end >= 0 ? this.end : (this.view?.steps.length ?? 1) - 1;
  }

  private draw(): void {
    const { view, choices, end, last } = this;
    if (!view) {
      return;
    }
    const hadFocus = this.element.contains(document.activeElement) && !document.activeElement?.closest("nav");
    const filtered = Boolean(this.filter.find) || Boolean(this.filter.only?.length);
    const rowsKey = JSON.stringify([this.filter, end]);
    if (rowsKey !== this.rowsKey) {
      const admitted = (index: number, step = view.steps.at(index)): boolean => index !== end && step !== undefined && admits(this.filter, step);
      [this.rowsKey, this.rows] = [rowsKey, Array.from({ length: last + 1 }, (_, index) => index).filter((index) => !filtered || admitted(index))];
    }
    this.status.replaceChildren(filtered ? `${this.rows.length} of ${last + 1}` : "");
    this.lasso = new Lasso(last + 1, end >= 0 ? -1 : view.loopStart, (index) => this.select(index));
    this.heading.replaceChildren(
      html("div", { class: "words" },
        end < 0 && view.loopStart >= 0 && this.lasso.element,
        html("p", { class: "explanation" }, view.explanation),
        ...(view.notes ?? []).map((note) => html("p", { class: "note" }, note)),
      ),
      numbersPropositions(view) ? html("p", { class: "legend" }, ...view.propositions.map((name, i) => html("span", {}, html("b", {}, `P${i + 1}`), ` ${name}`))) : "",
    );
    const charted = Boolean(choices.chart && view.chart);
    [this.table.element.hidden, this.chart.element.hidden] = [charted, !charted];
    [this.toggles.chart.hidden, this.toggles.wholeStates.hidden] = [!view.chart, view.steps.at(0)?.pieces !== undefined];
    this.toggles.chart.setAttribute("aria-pressed", String(charted));
    this.toggles.wholeStates.setAttribute("aria-pressed", String(choices.wholeStates === true));
    const content: Content = { view, rows: this.rows, end, columns: [...(view.columns ?? []), ...this.columns], pins: choices.pins, wholeStates: choices.wholeStates === true, longestLabel: this.longestLabel };
    this.table.show(content);
    this.chart.show(content);
    this.select(choices.selected);
    if (hadFocus) {
      this.focus();
    }
  }

  private select(index: number): void {
    const selected = (this.choices.selected = Math.max(0, Math.min(index, this.last)));
    const { view, step } = this;
    if (!view || !step) {
      return;
    }
    const leaves = (this.choices.leaves = selected !== this.end);
    const hadFocus = this.details.contains(document.activeElement);
    const site = (kind: "rule" | "strategy"): Node | undefined => (step[kind] === undefined ? undefined : this.host.site(step[kind], kind));
    const strategy = site("strategy");
    const fact = (name: string, ...value: (Node | string)[]): HTMLElement => html("span", { class: "field" }, html("span", { class: "faint" }, name), ...value);
    this.details.replaceChildren(
      html("div", { class: "facts", "aria-live": "polite" },
        html("div", { class: "commands", "aria-live": "off" }, ...(this.host.commands ?? [])),
        html("strong", { class: "field" }, `Step ${selected + 1}${leaves && step.label ? `: ${step.label}` : ""}`),
        ...(leaves ? [
          html("span", { class: "field" }, site("rule")),
          ...(step.bindings ?? []).map(({ variable, value }) => fact(`${variable} = `, value)),
          ...(step.facts ?? []).map(({ name, value }) => fact(`${name} `, value)),
          strategy && html("div", { class: "strategy" }, html("span", { class: "faint" }, "by "), strategy),
        ] : []),
      ),
      new Tree(view.parts, this.actions, selected > 0 ? view.steps.at(selected - 1)?.changes : [], leaves ? step.changes : []).draw(step.tree),
    );
    this.lasso?.select(selected);
    this.table.select(selected);
    this.chart.select(selected);
    if (hadFocus) {
      this.focus();
    }
    this.host.changed?.(this.choices);
  }

  private toggle(what: "chart" | "wholeStates" | "unfolded"): void {
    this.choices[what] = !this.choices[what];
    this.draw();
  }

  private toLoop(): void {
    if (this.view && this.view.loopStart >= 0) {
      Object.assign(this.choices, { unfolded: true, selected: this.view.loopStart });
      this.draw();
    }
  }

  private refilter(change: Filter): void {
    this.filter = { ...this.filter, ...change };
    this.draw();
    if (!this.rows.includes(this.choices.selected)) {
      this.select(this.rows.find((index) => index > this.choices.selected) ?? this.rows[0] ?? this.choices.selected);
    }
  }

  private focusedPlace(): string | undefined {
    return (document.activeElement as HTMLElement | null)?.dataset.place;
  }

  private pin(place: string | undefined): void {
    if (place) {
      const { pins } = this.choices;
      this.choices.pins = pins.includes(place) ? pins.filter((other) => other !== place) : [...pins, place];
      this.draw();
      this.focus();
    }
  }

  private back(place: string | undefined, text: string): void {
    const { view, choices: { selected } } = this;
    if (view && (place || text)) {
      let step = place ? (lastChange(view.parts, view.steps, selected, place) ?? -1) : selected - 1;
      while (!place && step >= 0 && !view.steps.at(step)?.changes?.some(({ after }) => after === text)) {
        step--;
      }
      this.select(step < 0 ? selected : step);
      this.status.replaceChildren(step < 0 ? `No earlier step changes ${place ?? text}` : "");
    }
  }
}
