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
      await code.view.locator("#step-0 .number").click();
      await code.press("ArrowDown");
      await code.view.locator(`#step-1${selectedRow}`).waitFor();
      await code.view.locator("footer .changed").first().waitFor();
      // The editor follows, and shows the variables above the rule.
      await code.page.locator(".codelens-decoration", { hasText: /step\s2:\sI\s=\s\d/ }).waitFor();
      await code.press("c");
      await until("the copied state", async () => (await code.page.evaluate(() => navigator.clipboard.readText())).includes("diner(1, right) gap"));

      const input = code.view.getByLabel("Add a column");
      await input.fill("eets(1)");
      await input.press("Enter");
      await code.view.locator(".problem", { hasText: "eets" }).waitFor();
      await input.fill("%t == table(3)");
      await input.press("Enter");
      await code.view.locator("#step-0 .column", { hasText: "true" }).waitFor();
      assert.equal(await code.view.locator("#step-1 .column").innerText(), "false");
      await code.press("ArrowDown");
      await code.view.locator(`#step-2${selectedRow}`).waitFor();
      await code.press("Shift+C");
      await until("the copied column", async () => (await code.page.evaluate(() => navigator.clipboard.readText())).includes("--- %t == table(3) = true"));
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
    name: "a protocol is read by its changes, pinned, charted and reloaded",
    async steps(code) {
      const claim = "@refute start(1) |= [] ~ clash";
      await code.open("lease.maude", claim);
      await code.clickLens(claim, "check property");
      await code.clickLens(claim, "show trace");
      await code.view.locator(".change", { hasText: "ann.mode: idle → waiting" }).waitFor();
      await code.view.locator('footer [data-place="keeper.holder"]').click();
      await code.view.locator("#step-0 .column", { hasText: "nobody" }).waitFor();
      await code.press("End");
      await code.view.locator(`.violation${selectedRow}`).waitFor();
      await code.press("b");
      await code.view.locator(`${selectedRow} .label`, { hasText: "lend" }).waitFor();
      await code.page.locator(".codelens-decoration", { hasText: /C\s=\sbob/ }).waitFor();
      await code.screenshot("changes");

      // In a narrow panel the changes go below the rule, and the values stay in view above the state.
      await code.page.setViewportSize({ width: 1366, height: 768 });
      await code.view.locator(".table.stacked").waitFor();
      await code.view.locator("footer").evaluate((footer) => footer.scrollTo(0, 1000));
      const [footer, facts] = [await code.view.locator("footer").boundingBox(), await code.view.locator("footer strong").boundingBox()];
      assert.ok(footer && facts && facts.y >= footer.y - 1, "the step's values are in view");
      await code.page.setViewportSize({ width: 1600, height: 900 });

      await code.view.getByLabel("Filter the steps").selectOption("bob");
      await code.view.locator(".count", { hasText: "2 of 8" }).waitFor();
      await code.view.getByLabel("Filter the steps").selectOption("");
      await code.view.getByRole("button", { name: "Sequence chart" }).click();
      await code.view.locator(".event", { hasText: "expire" }).locator("rect").click({ force: true });
      await code.view.locator("footer strong", { hasText: "expire" }).waitFor();
      await code.page.locator(".codelens-decoration", { hasText: /T\s=\s0/ }).waitFor();
      await code.screenshot("chart");

      await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
      await code.view.locator('.event[aria-selected="true"]', { hasText: "expire" }).waitFor({ state: "attached" });
      await code.view.getByRole("button", { name: "Another counterexample" }).click();
      await code.view.locator(".note", { hasText: /Unlike the first|ends elsewhere/ }).waitFor();
    },
  },
  {
    name: "an open graph gains the counterexample, and groups its states",
    async steps(code) {
      const claim = "@refute start(1) |= [] ~ clash";
      await code.open("lease.maude", claim);
      await code.clickLens(claim, "state graph");
      await code.view.locator(".state", { hasText: "+ request(ann)" }).first().waitFor({ state: "attached" });
      await code.clickLens(claim, "check property");
      await code.view.locator(".state.violation").waitFor();
      await code.screenshot("graph");
      await code.view.getByLabel("Group the states").fill("*.mode");
      await code.press("Enter");
      await code.view.locator(".count", { hasText: /9 groups of \d+ states/ }).waitFor();
      await code.view.locator(".exit", { hasText: "mode:" }).first().waitFor({ state: "attached" });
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
