// Checking from lenses, and reading what comes of it.

import assert from "node:assert/strict";
import { until } from "../until";
import type { Journey } from "../workbench";

const starves = "@refute table(3) |= <> eats(0)";
const selectedRow = '.row[aria-selected="true"]';

export const journeys: Journey[] = [
  {
    name: "a counterexample is stepped through, evaluated and outdated",
    async steps(code) {
      await code.open("philosophers.maude", starves);
      await code.clickLens("@check table(5) |= [] <> someoneEats", "check property");
      await code.lens("@check table(5) |= [] <> someoneEats", "holds");
      await code.gutter("holds");
      await code.clickLens(starves, "check property");
      await code.gutter("refuted");
      await code.ready("1 holding, 1 refuted, 2 unchecked");

      await code.clickLens(starves, "show trace");
      await code.view.locator(".explanation", { hasText: "eats(0) is never true" }).waitFor();
      await code.view.locator(".row.loop").nth(2).waitFor();
      await code.view.locator(".lasso ellipse").waitFor();
      await code.view.locator("#step-0 .term").click();
      await code.press("ArrowDown");
      await code.view.locator(`#step-1${selectedRow} .changed`).first().waitFor();
      // The editor follows, and shows the variables beside the rule.
      await code.page.waitForFunction(() => [...document.querySelectorAll(".view-line span")].some((span) => /I = \d/.test(getComputedStyle(span, "::after").content)));
      await code.press("c");
      const state = await code.view.locator(`${selectedRow} .term`).textContent();
      await until("the copied state", async () => (await code.page.evaluate(() => navigator.clipboard.readText())) === state);

      const input = code.view.getByLabel("Add a column");
      await input.fill("eets(1)");
      await input.press("Enter");
      await code.view.locator(".problem", { hasText: "eets" }).waitFor();
      await input.fill("%t == table(3)");
      await input.press("Enter");
      await code.view.locator("#step-0 .column", { hasText: "true" }).waitFor();
      assert.equal(await code.view.locator("#step-1 .column").innerText(), "false");
      await code.screenshot("trace");

      await code.open("philosophers.maude", "rl [");
      await code.type("rl [sulk] : fork => gap .\n");
      await code.view.locator(".notice", { hasText: "Out of date" }).waitFor();
      await code.ready("2 out of date");
      await code.command("File: Revert File");
      await code.ready("1 holding, 1 refuted");
      await code.view.locator(".notice", { hasText: "Out of date" }).waitFor({ state: "hidden" });
    },
  },
  {
    name: "the state graph opens and expands",
    async steps(code) {
      const claim = "@refute table(3) |= [] <> someoneEats";
      await code.open("philosophers.maude", claim);
      await code.clickLens(claim, "check property");
      await code.lens(claim, "violated");
      await code.clickLens(claim, "state graph");
      await code.view.locator(".state.cycle").first().waitFor({ state: "attached" });
      const drawn = await code.view.locator(".state").count();
      await code.view.getByRole("button", { name: "Expand all shown" }).click();
      await code.view.locator(".state").nth(drawn).waitFor({ state: "attached" });
      await code.view.getByRole("button", { name: "Fit" }).click();
    },
  },
  {
    name: "5000 steps show terms as text",
    async steps(code) {
      await code.open("long.maude", "@check");
      await code.command("Maude: Check the Property at the Cursor");
      await code.view.locator("#step-0 .term", { hasText: "<b>bold</b>" }).click();
      await code.press("End");
      await code.view.locator(`#step-4999${selectedRow}`).waitFor();
      assert.ok((await code.view.locator(".row").count()) < 500, "only the rows near the view are built");
      assert.equal(await code.view.locator(".term b").count(), 0);
    },
  },
];
