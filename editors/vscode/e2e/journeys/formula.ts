// Checking a claim that is not in the file.

import assert from "node:assert/strict";
import type { Journey, Workbench } from "../workbench";

async function answer(code: Workbench, prompt: string, text: string): Promise<void> {
  await code.page.getByPlaceholder(prompt).waitFor();
  await code.type(`${text}\n`);
}

export const journeys: Journey[] = [
  {
    name: "a typo is caught, answers are remembered, and the claim is kept",
    async steps(code) {
      await code.open("lock/claims.maude");
      await code.ready("3 unchecked");
      await code.command("Maude: Check a Formula");
      await code.page.locator(".quick-input-title", { hasText: "Check in CLAIMS" }).waitFor();
      await answer(code, "The initial", "network(3)");
      await code.page.getByPlaceholder("The formula").waitFor();
      await code.type("[] ~ holdz(2)");
      await code.row("[] ~ holdz(2)").locator(".codicon-error").waitFor();
      await code.screenshot("typo");
      await code.press("Enter", "Backspace", "Backspace", "Backspace", "Backspace");
      await code.type("s(2)");
      await code.row("[] ~ holds(2)").waitFor();
      await code.press("Enter");
      await code.row("No strategy").click();
      await code.view.locator("h1", { hasText: "network(3) |= [] ~ holds(2)" }).waitFor();
      await code.notification("Keep in the File").waitFor();
      assert.equal((await code.notification("Keep in the File").innerText()).split("network(3)").length, 2, "the claim is named once");
      await code.view.locator("#step-1 .number").click();
      await code.page.locator(".codelens-decoration", { hasText: /step\s2/ }).waitFor();
      await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
      await code.view.locator('#step-1[aria-selected="true"]').waitFor();

      await code.open("lock/claims.maude", "@check");
      await code.ready("1 violated, 3 unchecked");
      await code.lens("[] ~ (holds(0)", "check property");
      await code.screenshot("asked");
      await code.command("Maude: Check a Formula");
      for (const earlier of ["network(3)", "[] ~ holds(2)", "No strategy"]) {
        await code.row(earlier).and(code.page.locator(".focused")).getByText("last answer").waitFor();
        await code.press("Enter");
      }
      await code.notification("network(3)").getByRole("button", { name: "Keep in the File" }).click();
      await code.line("network(3) |= [] ~ holds(2)").waitFor();
      await code.editing("lock/claims.maude");
      assert.match(await code.save("lock/claims.maude"), /\*\*\* @\w+ network\(3\) \|= \[\] ~ holds\(2\)\n/);
      await code.lens("network(3) |= [] ~ holds(2)", "show trace");
      await code.view.locator("#step-0").waitFor();

      // The rules alone cannot be checked, so the question goes to the file that prepares them.
      await code.open("lock/protocol.maude");
      await code.clickLens("omod LOCK", "deadlocks");
      await code.page.locator(".quick-input-title", { hasText: "Check in CLAIMS" }).waitFor();
      await answer(code, "The initial", "network(1)");
      await code.notification("network(1) |= [] ~ deadlock").waitFor();
    },
  },
];
