// Builds elements. Strings always become text nodes, so no term is read as markup.

import type { Remember } from "../src/messages";

type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]): SVGElementTagNameMap[K] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, action: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** Joins the names whose flag is set, for a class attribute. */
export function classes(flags: Record<string, boolean | undefined>): string {
  return Object.keys(flags).filter((name) => flags[name]).join(" ");
}

/** Runs the action for an unmodified key, unless the key is meant for a control. */
export function onKeys(target: HTMLElement, actions: Record<string, () => void>): void {
  target.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    const forControl = (event.target as Element).matches(event.key === "Enter" ? "input, select, button, summary" : "input, select");
    if (action && !forControl && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      event.stopPropagation();
      action();
    }
  });
}

/** A bar whose dragging, or whose arrow keys, change the height of the element below it. */
export function splitter(below: HTMLElement): HTMLElement {
  const bar = html("div", { class: "splitter", role: "separator", tabindex: 0, "aria-label": "Resize the details" });
  const grow = (pixels: number): void => void (below.style.height = `${Math.max(below.offsetHeight + pixels, 24)}px`);
  bar.addEventListener("pointerdown", ({ pointerId }) => bar.setPointerCapture(pointerId));
  bar.addEventListener("pointermove", ({ pointerId, clientY }) => bar.hasPointerCapture(pointerId) && grow(below.getBoundingClientRect().top - clientY - 2));
  onKeys(bar, { ArrowUp: () => grow(40), ArrowDown: () => grow(-40) });
  return bar;
}

/** Listens to the extension, and returns the way to answer it. */
export function connect<Incoming extends { type: string }, Outgoing>(receive: (message: Incoming) => void): (message: Outgoing) => void {
  const host = acquireVsCodeApi();
  window.addEventListener("message", ({ data }: MessageEvent<Incoming | Remember>) => (data.type === "remember" ? host.setState((data as Remember).state) : receive(data as Incoming)));
  host.postMessage({ type: "ready" });
  return (message) => host.postMessage(message);
}
