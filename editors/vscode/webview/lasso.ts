// The picture of a trace: a stem for the prefix and a ring for the loop.

import { classes, svg } from "./dom";

const size = { height: 96, margin: 18, spacing: 38, radius: 32 };
/** The stem and the ring each show at most this many steps; long numbers take more room. */
const mostDots = { stem: 10, wideStem: 4, ring: 12, wideRing: 8 };

interface Point {
  x: number;
  y: number;
}

/** Up to `most` evenly spread indices from `start` up to `end`, exclusive. */
export function sample(start: number, end: number, most: number): number[] {
  const count = Math.min(end - start, most);
  return Array.from({ length: count }, (_, i) => start + Math.floor((i * (end - start)) / count));
}

export class Lasso {
  readonly element: SVGSVGElement;
  private readonly marker = svg("g", { class: "current" });
  private readonly stemLength: number;
  private readonly stemWidth: number;
  private readonly ringRadius: Point;

  constructor(private readonly steps: number, loopStart: number, choose: (index: number) => void) {
    this.stemLength = loopStart < 0 ? steps : loopStart;
    const stem = sample(0, this.stemLength, steps < 1000 ? mostDots.stem : mostDots.wideStem);
    const ring = sample(this.stemLength, steps, steps < 100 ? mostDots.ring : mostDots.wideRing);
    this.stemWidth = stem.length * size.spacing * (steps < 1000 ? 1 : 1.6);
    this.ringRadius = { x: size.radius + ring.length * 5, y: size.radius };

    const y = size.height / 2;
    const join = size.margin + this.stemWidth;
    const width = join + 2 * this.ringRadius.x + size.margin;
    const summary = `${this.stemLength} steps` + (loopStart < 0 ? "" : `, then a loop of ${steps - loopStart}`);
    this.element = svg("svg", { class: "lasso", viewBox: `0 0 ${width} ${size.height}`, width, role: "img", "aria-label": summary },
      svg("line", { x1: size.margin, y1: y, x2: loopStart < 0 ? this.place(steps - 1).x : join, y2: y }),
    );
    if (loopStart >= 0) {
      const centre = join + this.ringRadius.x;
      this.element.append(
        svg("ellipse", { class: "loop", cx: centre, cy: y, rx: this.ringRadius.x, ry: this.ringRadius.y }),
        svg("text", { class: "caption", x: centre, y }, `↻ ${steps - loopStart}`),
      );
    }
    for (const index of [...stem, ...ring]) {
      const dot = svg("g", { class: classes({ dot: true, loop: index >= this.stemLength }) }, ...this.draw(index));
      dot.addEventListener("click", () => choose(index));
      this.element.append(dot);
    }
    this.element.append(this.marker);
  }

  select(index: number): void {
    this.marker.replaceChildren(...this.draw(index));
  }

  private draw(index: number): SVGElement[] {
    const { x, y } = this.place(index);
    const label = String(index + 1);
    const width = Math.max(20, 7 * label.length + 4);
    return [svg("rect", { x: x - width / 2, y: y - 10, width, height: 20, rx: 10 }), svg("text", { x, y }, label)];
  }

  private place(index: number): Point {
    const y = size.height / 2;
    if (index < this.stemLength) {
      return { x: size.margin + (this.stemWidth * index) / this.stemLength, y };
    }
    const angle = (2 * Math.PI * (index - this.stemLength)) / (this.steps - this.stemLength);
    return { x: size.margin + this.stemWidth + this.ringRadius.x * (1 - Math.cos(angle)), y: y - this.ringRadius.y * Math.sin(angle) };
  }
}
