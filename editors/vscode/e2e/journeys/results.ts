// A result belongs to the workspace, and lasts until what it rests on changes.

import { renameSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Locator } from "playwright-core";
import { until } from "../until";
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
    name: "the Testing view follows closed files, a reload, a renamed folder and a restart",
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

      const noVerdicts = async (file: string): Promise<void> => {
        await code.testItem(file).getByText("3 of 3 without a verdict").waitFor();
        await code.testItem("scheduler.maude").waitFor();
        await until("no verdict", async () => (await code.page.locator(".test-explorer :is(.codicon-testing-passed-icon, .codicon-testing-failed-icon)").count()) === 0);
      };
      await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
      await code.explorer("philosophers.maude").or(code.testItem("lock/claims.maude")).waitFor();
      await showTests(code, "lock/claims.maude");
      await noVerdicts("lock/claims.maude");
      await run();
      await marked(code, "lock/claims.maude", "failed").waitFor();
      await code.testItem("lock/claims.maude").getByText("without a verdict").waitFor({ state: "detached" });

      renameSync(code.path("lock"), code.path("mutex"));
      await marked(code, "mutex/claims.maude", "failed").waitFor();
      await code.testItem("lock/claims.maude").waitFor({ state: "detached" });

      await code.command("Maude: Restart the Server");
      await noVerdicts("mutex/claims.maude");
    },
  },
  {
    name: "a trace outlasts its tab and the names of its files, but not the server",
    async steps(code) {
      await code.preview("lock/claims.maude");
      await code.clickLens("@refute", "check property");
      await code.clickLens("@refute", "show trace");
      await code.tab("protocol.maude").waitFor();
      await code.tab("claims.maude").click({ button: "middle" });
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
      await code.ready("1 refuted, 2 unchecked");
      await code.save("lock/claims.maude");

      await code.explorer("claims.maude").click();
      await code.press("F2");
      await code.page.locator(".explorer-item input:focus").waitFor();
      await code.type("wishes\n");
      await code.tab("wishes.maude").waitFor();
      await code.lens("@refute", "show trace");
      await code.tab("wishes.maude").click({ button: "middle" });
      await code.view.locator("#step-0 .number").click();
      await code.page.locator(".codelens-decoration", { hasText: /step\s1:/ }).waitFor();

      await code.command("Maude: Restart the Server");
      await code.view.locator(".notice", { hasText: "The result is gone" }).getByRole("button", { name: "Check again" }).click();
      await code.view.locator("#step-0").waitFor();
    },
  },
  {
    name: "a lens works at once after it scrolls into view",
    async steps(code) {
      const far = "*** @refute network(2) |= <> holds(1)";
      code.write("lock/claims.maude", `${code.read("lock/claims.maude")}${"\n".repeat(120)}${far}`);
      await code.open("lock/claims.maude", safe);
      await code.ready("4 unchecked");
      // This replaces the lenses, and VS Code draws again only those in view.
      await code.clickLens(safe, "check property");
      await code.lens(safe, "holds");
      await code.press("Control+End");
      await code.clickLens(far, "check property");
      await code.ready("1 holding, 1 refuted");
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
      await code.press("End", "Space", "Home", "Enter");
      await code.lens("at(0)", "checking");
      await code.press("Control+Shift+K");
      await code.notification("has stopped, since its text was edited").waitFor();
      await code.ready();
      // A click that comes too late to stop a check starts none.
      await code.status("Maude").locator("a").click();
      await code.row("Maude: Check All Properties").waitFor();
      await code.press("Escape");
      await code.command("View: Focus First Editor Group");
      await code.editing("endless.maude");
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
