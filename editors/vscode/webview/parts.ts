// Looks things up in the trees that the server sends.

import type { Change, Part, Step } from "../src/structure";

export interface Child {
  index: number;
  name: string;
}

/** The parts of a part, with each run replaced by its items, and the items of a list named by position. */
export function children(parts: Part[], index: number): Child[] {
  const flat = (of: number): number[] => (parts[of]?.parts ?? []).flatMap((child) => (parts[child]?.kind === "run" ? flat(child) : [child]));
  return flat(index).map((child, i) => ({ index: child, name: parts[index]?.kind === "list" ? `[${i + 1}]` : (parts[child]?.name ?? "") }));
}

export function joinPlace(place: string, name: string): string {
  return place === "" || name === "" || name.startsWith("[") ? place + name : `${place}.${name}`;
}

function isWithin(inner: string, outer: string): boolean {
  return inner.startsWith(outer) && /^$|[.[]/.test(inner.charAt(outer.length));
}

/** The part at a place below another. */
export function find(parts: Part[], index: number, place: string): number | undefined {
  if (place === "") {
    return index;
  }
  for (const child of children(parts, index)) {
    const leads = child.name === "" ? parts[index]?.kind !== "set" : isWithin(place, child.name);
    const found = leads ? find(parts, child.index, place.slice(child.name.length).replace(/^\./, "")) : undefined;
    if (found !== undefined) {
      return found;
    }
  }
  return undefined;
}

/** The text at a place, which for an object is its attributes. */
export function valueAt(parts: Part[], root: number, place: string): string {
  const index = find(parts, root, place);
  const part = index === undefined ? undefined : parts[index];
  if (index === undefined || !part?.class) {
    return part?.text ?? "—";
  }
  return children(parts, index).map(({ name, index: child }) => `${name && `${name}: `}${parts[child]?.text}`).join("  ");
}

/** The last step before a state that changed what is at a place. Equal parts have one index. */
export function lastChange(parts: Part[], steps: Step[], state: number, place: string): number | undefined {
  const at = (index: number): number | undefined => find(parts, steps[index]?.tree ?? 0, place);
  const value = at(state);
  for (let step = state - 1; step >= 0; step--) {
    if (at(step) !== value) {
      return step;
    }
  }
  return undefined;
}

/** Whether a change is at or below a place, or replaces a value above it. */
export function alters({ place: changed = "", before, after }: Change, place: string): boolean {
  return isWithin(changed, place) || (before !== undefined && after !== undefined && changed !== "" && isWithin(place, changed));
}

export function changeText({ place, before, after }: Change): string {
  return (place ? `${place}: ` : "") + (before === undefined ? `+ ${after}` : after === undefined ? `− ${before}` : `${before} → ${after}`);
}

export interface Filter {
  /** Rules, objects and places, of which a step must concern one. */
  only?: string[];
  find?: string;
}

export function admits({ only = [], find: text = "" }: Filter, { label, objects = [], changes = [], bindings = [] }: Step): boolean {
  const concerns = (name: string): boolean => name === label || objects.includes(name) || changes.some((change) => alters(change, name));
  const words = (): string[] => [label, ...changes.map(changeText), ...bindings.map(({ variable, value }) => `${variable} = ${value}`)];
  return (only.length === 0 || only.some(concerns)) && (text === "" || words().join("\n").toLowerCase().includes(text.toLowerCase()));
}

export function shorten(text: string, most: number): string {
  const characters = [...text.slice(0, 2 * most + 2)];
  return characters.length > most ? characters.slice(0, most - 1).join("") + "…" : text;
}
