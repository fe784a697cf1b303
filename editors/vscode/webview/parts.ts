// Looks things up in the trees that the server sends.

import type { Change, List, Part, Step } from "../src/structure";

export interface Child {
  index: number;
  name: string;
}

/** The parts of a part, with each run replaced by its items, and the items of a list named by position. */
export function children(parts: List<Part>, index: number): Child[] {
  const flat = (of: number): number[] => (parts.at(of)?.parts ?? []).flatMap((child) => (parts.at(child)?.kind === "run" ? flat(child) : [child]));
  return flat(index).map((child, i) => ({ index: child, name: parts.at(index)?.kind === "list" ? `[${i + 1}]` : (parts.at(child)?.name ?? "") }));
}

export function joinPlace(place: string, name: string): string {
  return place === "" || name === "" || name.startsWith("[") ? place + name : `${place}.${name}`;
}

function isWithin(inner: string, outer: string): boolean {
  return inner.startsWith(outer) && /^$|[.[]/.test(inner.charAt(outer.length));
}

/** The part at a place below another. */
export function find(parts: List<Part>, index: number, place: string): number | undefined {
  if (place === "") {
    return index;
  }
  for (const child of children(parts, index)) {
    const leads = child.name === "" ? parts.at(index)?.kind !== "set" : isWithin(place, child.name);
    const found = leads ? find(parts, child.index, place.slice(child.name.length).replace(/^\./, "")) : undefined;
    if (found !== undefined) {
      return found;
    }
  }
  return undefined;
}

/** The text at a place, which for an object is its attributes. */
export function valueAt(parts: List<Part>, root: number, place: string): string {
  const index = find(parts, root, place);
  const part = index === undefined ? undefined : parts.at(index);
  if (index === undefined || !part?.class) {
    return part?.text ?? "—";
  }
  return children(parts, index).map(({ name, index: child }) => `${name && `${name}: `}${parts.at(child)?.text}`).join("  ");
}

/** The last step before a state that changed what is at a place. Equal parts have one index. */
export function lastChange(parts: List<Part>, steps: List<Step>, state: number, place: string): number | undefined {
  const at = (index: number): number | undefined => find(parts, steps.at(index)?.tree ?? 0, place);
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

/** The position of the first of some rising numbers that is at least `least`. */
export function firstFrom(rising: number[], least: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = (rising[middle] ?? 0) < least ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/** What the steps of a trace can be filtered by. */
export function namesIn(steps: List<Step>): Record<"objects" | "rules" | "fields", string[]> {
  const [objects, rules, fields] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (let i = 0; i < steps.length; i++) {
    const step = steps.at(i);
    rules.add(step?.label ?? "");
    step?.objects?.forEach((name) => objects.add(name));
    step?.changes?.forEach(({ place = "" }) => fields.add(place));
  }
  const sorted = (names: Set<string>): string[] => [...names].filter(Boolean).sort(new Intl.Collator("en", { numeric: true }).compare);
  return { objects: sorted(objects), rules: sorted(rules), fields: sorted(fields) };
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
