// Draws a state as a tree, and a step as its changes. A line never breaks inside
// a short field, and a long value folds under its own name.

import type { Change, List, Part } from "../src/structure";
import { button, classes, html } from "./dom";
import { alters, children, joinPlace, shorten, type Child } from "./parts";

export interface TreeActions {
  isPinned(place: string): boolean;
  pin(place: string): void;
  /** Goes to the last step that changed a place, or else that added an item. */
  back?(place: string | undefined, text: string): void;
}

const longestInline = 48;
const longestValue = 160;
const itemsAtOnce = 100;

function placeButton(label: string, place: string, actions: TreeActions, attributes: Record<string, string | number> = {}): HTMLElement {
  const title = `${actions.isPinned(place) ? "Unpin" : "Pin"} ${place}`;
  return button(label, () => actions.pin(place), { class: classes({ place: true, pinned: actions.isPinned(place) }), "data-place": place, title, ...attributes });
}

/** A text that is cut until the user asks for more. */
export function value(text: string, kind: string, most = longestValue): HTMLElement {
  const element = html("span", { class: kind }, shorten(text, most));
  if (element.textContent !== text) {
    element.append(button("more", () => element.replaceChildren(text), { class: "link", tabindex: -1 }));
  }
  return element;
}

export function drawChange({ place, before, after }: Change, actions: TreeActions): HTMLElement {
  const what = before === undefined ? [value(`+ ${after}`, "added")] : after === undefined ? [value(`− ${before}`, "removed")] : [value(before, "old"), " → ", value(after, "new")];
  return html("div", { class: "change" }, ...(place ? [placeButton(`${place}:`, place, actions, { tabindex: -1 }), " "] : []), ...what);
}

export class Tree {
  /** `produced` are the changes that led to the state, and `next` those that leave it. */
  constructor(private readonly parts: List<Part>, private readonly actions: TreeActions, private readonly produced: Change[] = [], private readonly next: Change[] = []) {}

  draw(root: number): HTMLElement {
    return html("div", { class: "tree" }, this.part({ index: root, name: "" }, "", true));
  }

  /** A part has no place if it lies in an item of a set that has no name. */
  private part({ index, name }: Child, place: string | undefined, outermost: boolean): HTMLElement {
    const part = this.parts.at(index) ?? { kind: "value" };
    const text = part.text ?? "";
    const label = (shown: string): HTMLElement => (place && name ? placeButton(shown, place, this.actions) : html("span", {}, shown));
    if (part.class) {
      return html("div", { class: "object" }, label(name || text), html("span", { class: "faint" }, `${name && !part.titled ? `: ${text}` : ""} : ${part.class}  `), this.items(index, place, false));
    }
    const head = name === "" || part.titled ? [] : [label(name), ": "];
    if (!part.parts || (text.length <= longestInline && !text.includes("…") && !this.holdsObjects(index) && !(outermost && part.kind !== "message"))) {
      const shown = value(text, this.marks(name ? place : undefined, text));
      if (part.titled) {
        shown.replaceChildren(label(text));
      }
      const { actions } = this;
      const back = actions.back && button("↶", () => actions.back?.(name ? place : undefined, text), { class: "link back", title: "The last step that changed this", tabindex: name ? -1 : 0 });
      return html("span", { class: "field" }, ...head, shown, back);
    }
    if (outermost && name === "") {
      return this.items(index, place, true);
    }
    const summary = html("summary", {}, ...head, part.titled ? label(name) : html("span", { class: this.marks(place, text) }, shorten(text, longestInline)));
    const folder = html("details", {}, summary);
    const fill = (): void => void (folder.childElementCount === 1 && folder.append(this.items(index, place, false, true)));
    folder.addEventListener("toggle", fill);
    if (outermost || this.holdsObjects(index)) {
      folder.open = true;
      fill();
    }
    return folder;
  }

  private items(index: number, place: string | undefined, outermost: boolean, lines = outermost): HTMLElement {
    const all = children(this.parts, index);
    const inSet = this.parts.at(index)?.kind === "set";
    const element = html(lines ? "div" : "span", { class: classes({ lines }) });
    const add = (from: number): void => {
      element.append(...all.slice(from, from + itemsAtOnce).map((child) => {
        const own = place === undefined || (inSet && child.name === "") ? undefined : joinPlace(place, child.name);
        return this.part(child, own, outermost && child.name === "" && !inSet);
      }));
      if (from + itemsAtOnce < all.length) {
        const more = button(`${all.length - from - itemsAtOnce} more`, () => (more.remove(), add(from + itemsAtOnce)), { class: "link" });
        element.append(more);
      }
    };
    add(0);
    return element;
  }

  private marks(place: string | undefined, text: string): string {
    const touches = (changes: Change[], side: "before" | "after"): boolean =>
      changes.some((change) => (place ? alters(change, place) : false) || (change[side] === text && !(change.before && change.after)));
    return classes({ changed: touches(this.produced, "after"), redex: touches(this.next, "before") });
  }

  private holdsObjects(index: number): boolean {
    return (this.parts.at(index)?.parts ?? []).some((child) => this.parts.at(child)?.class !== undefined || this.holdsObjects(child));
  }
}
