// The script of the HTML page: it puts a viewer in place of the text of each trace.

import type { Choices } from "../src/messages";
import { unpack } from "../src/packed";
import type { SentView } from "../src/structure";
import { html } from "./dom";
import type { Filter } from "./parts";
import { Viewer } from "./viewer";

for (const shown of document.querySelectorAll<HTMLDetailsElement>("details.shown")) {
  const start = (takesKeys: boolean): void => {
    const data = shown.querySelector("script");
    if (!shown.open || !data) {
      return;
    }
    const view = JSON.parse(data.textContent) as SentView & { sites: string[]; filter: Filter; choices: Omit<Choices, "pins"> };
    const viewer = new Viewer({ site: (number) => html("span", { class: "faint" }, view.sites[number - 1]) });
    data.remove();
    shown.querySelector(".plain")?.replaceWith(viewer.element);
    viewer.show(unpack(view), [], { pins: [], ...view.choices }, view.filter);
    if (takesKeys) {
      viewer.focus();
    }
  };
  shown.addEventListener("toggle", () => start(true));
  start(document.querySelector(".viewer") === null);
}
