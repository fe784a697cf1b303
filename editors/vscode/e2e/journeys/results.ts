// A result belongs to the workspace, and lasts until what it rests on changes.

import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Locator } from "playwright-core";
import type { Journey, Workbench } from "../workbench";

const safe = "[] ~ (holds(0)";
const lively = "[] <> (holds(0)";

function marked(code: Workbench, item: string, state: "passed" | "failed" | "skipped"): Locator {
  return code.testItem(item).locator(`.codicon-testing-${state}-icon`);
}

async function showTests(code: Workbench, file: string): Promise<void> {
  await code.command("Testing: Focus on Test Explorer View");
  await code.testItem(file).waitFor();
}

export const journeys: Journey[] = [
  {
    name: "the Testing view follows closed files, a restart and a renamed folder",
    async steps(code) {
      await showTests(code, "lock/claims.maude");
      await code.testItem("lock/claims.maude").locator(".monaco-tl-twistie").click();
      await code.testItem(safe).waitFor();
      const run = async (): Promise<void> => {
        await code.testItem("lock/claims.maude").hover();
        const row = code.testItem("lock/claims.maude");
        await row.getByRole("button", { name: "Run Test", exact: true }).click();
      };
      await run();
      for (const claim of [safe, lively, "<> holds(0)"]) {
        await marked(code, claim, "passed").waitFor();
      }
      await code.open("lock/claims.maude");
      await code.ready("2 holding, 1 refuted");
      await code.command("View: Close All Editors");
      await code.tab("claims.maude").waitFor({ state: "detached" });

      code.write("lock/protocol.maude", code.read("lock/protocol.maude").replace(/ {2}rl \[take\].*\n/, ""));
      await code.testItem(lively).getByText("out of date").waitFor();
      await marked(code, lively, "skipped").waitFor();
      await run();
      await marked(code, lively, "failed").waitFor();
      await marked(code, safe, "passed").waitFor();
      await code.screenshot("testing");

      await code.command("Maude: Restart the Server");
      await code.testItem("lock/claims.maude").getByText("3 of 3 without a verdict").waitFor();
      await code.testItem("scheduler.maude").waitFor();
      assert.equal(await code.page.locator(".test-explorer .codicon-testing-passed-icon").count(), 0);

      renameSync(code.path("lock"), code.path("mutex"));
      await code.testItem("mutex/claims.maude").waitFor();
      await code.testItem("lock/claims.maude").waitFor({ state: "detached" });
    },
  },
  {
    name: "a trace outlasts its preview tab, and a renamed file stays loaded",
    async steps(code) {
      await code.preview("lock/claims.maude");
      await code.clickLens("@refute", "check property");
      await code.clickLens("@refute", "show trace");
      await code.tab("protocol.maude").waitFor();
      await code.tab("claims.maude").waitFor({ state: "detached" });
      await code.view.locator("#step-0 .number").click();
      await code.press("ArrowDown");
      await code.view.locator('#step-1[aria-selected="true"]').waitFor();
      await code.view.getByLabel("Add a column").fill("holds(1)");
      await code.press("Enter");
      await code.view.locator("#step-0 .column", { hasText: "false" }).waitFor();
      await code.screenshot("preview");
      await code.command("View: Focus First Editor Group");
      await code.editing("lock/protocol.maude");
      await code.preview("lock/claims.maude");
      await code.ready("1 refuted, 2 unchecked");
      await code.gutter("refuted");

      await code.explorer("protocol.maude").click();
      await code.tab("protocol.maude").waitFor();
      await code.press("F2");
      await code.page.locator(".explorer-item input:focus").waitFor();
      await code.type("rules\n");
      await code.page.locator(".monaco-dialog-box").getByRole("button", { name: "OK" }).click();
      await code.explorer("rules.maude").waitFor();
      await code.open("lock/claims.maude");
      await code.line("load rules").waitFor();
    },
  },
  {
    name: "checks wait, outlast their tab, and stop",
    async steps(code) {
      code.configure({ "maudelens.maxRewrites": Number.MAX_SAFE_INTEGER });
      // More checks than the machine has cores, so that some must wait.
      const count = availableParallelism() + 1;
      const claims = Array.from({ length: count }, (_, start) => `  *** @check at(${start}) |= [] ~ lost\n`);
      code.write("endless.maude", code.read("endless.maude").replace(/ {2}\*\*\* @check.*\n/, claims.join("")));
      await code.open("endless.maude", "@check");
      await code.ready(`${count} unchecked`);
      await showTests(code, "endless.maude");
      await code.command("Test: Run Tests in Current File");
      const busy = code.status(/Maude: [1-9][\d,]* states, \d+ s, \d+ waiting/);
      await busy.waitFor();
      await code.gutter("running");
      await code.page.locator(".codelens-decoration a", { hasText: "waiting" }).first().waitFor();
      await code.screenshot("waiting");
      await code.command("View: Close All Editors");
      await code.tab("endless.maude").waitFor({ state: "detached" });
      await busy.locator("a").dispatchEvent("click"); // its text, and so its size, changes all the time
      await code.status(/Maude: .* (states|waiting)/).waitFor({ state: "hidden" });

      // Those that were still waiting stay unchecked.
      await code.open("endless.maude", "@check");
      await code.ready(/\d unknown, \d+ unchecked/);
      await code.command("Maude: Check the Property at the Cursor");
      await code.status(/Maude: [1-9][\d,]* states/).waitFor();
      await code.press("Control+Shift+K");
      await code.ready();
      await code.save("endless.maude");

      await code.open("endless.maude", "wait(10 ^ 18) .");
      await code.press(...Array.from("wait(10 ^ 18)", () => "Shift+ArrowRight"));
      await code.command("Maude: Reduce the Selected Term");
      await code.notification("Reducing the selection").waitFor();
      await code.command("Maude: Stop Checking");
      await code.line("cancelled").waitFor();
    },
  },
];
