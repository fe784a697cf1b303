// Reads the lists of a trace as the server packs them. An item is decoded when it is
// asked for, so a long trace takes little more memory than its packed text.

import type { Arrow, List, Packed, Part, Step, SentView, View } from "./structure";

/** How many decoded items a list keeps. Neighbouring states share most of their parts. */
const kept = 4096;

class PackedList<T> implements List<T> {
  private readonly items: (T | undefined)[] = [];
  private readonly indices: number[] = [];
  private text = "";
  private position = 0;

  constructor(private readonly packed: Packed, private readonly texts: string[]) {}

  get length(): number {
    return this.texts.length;
  }

  at(index: number): T | undefined {
    const [text, slot] = [this.texts[index], index % kept];
    if (text === undefined) {
      return undefined;
    }
    if (this.indices[slot] !== index) {
      [this.text, this.position, this.indices[slot]] = [text, 0, index];
      this.items[slot] = this.value() as T;
    }
    return this.items[slot];
  }

  private value(): unknown {
    let number = 0;
    for (let weight = 1, more = true; more; weight *= 32) {
      const code = this.text.charCodeAt(this.position++);
      more = code >= 93;
      number += (code - (more ? 93 : 48)) * weight;
    }
    const n = Math.floor(number / 4);
    switch (number % 4) {
      case 0:
        return n < 2 ? n === 1 : n - 3;
      case 1:
        return this.packed.strings[n];
      case 2: {
        const array: unknown[] = [];
        while (array.length < n) {
          array.push(this.value());
        }
        return array;
      }
      default: {
        const object: Record<string, unknown> = {};
        for (const name of this.packed.shapes[n] ?? []) {
          object[name] = this.value();
        }
        return object;
      }
    }
  }
}

export function unpack({ packed, chart, ...rest }: SentView): View {
  return {
    ...rest, steps: new PackedList<Step>(packed, packed.steps), parts: new PackedList<Part>(packed, packed.parts),
    ...(chart && { chart: { ...chart, arrows: new PackedList<Arrow>(packed, packed.arrows) } }),
  };
}
