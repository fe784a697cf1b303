// Asking why, walking through a model, and debugging.
import { readFileSync } from "node:fs";

import type { Locator } from "playwright-core";

import type { Journey, Workbench } from "../workbench";

async function openBallot(code: Workbench, text: string): Promise<void> {
  code.write("ballot.maude", readFileSync("../../docs/ballot.maude", "utf8"));
  await code.open("ballot.maude", text);
}

function row(code: Workbench, text: string): Locator {
  return code.page.locator(".customview-tree .monaco-list-row", { hasText: text }).first();
}

async function ask(code: Workbench, input: string): Promise<void> {
  await code.command("Maude: Ask About the Inspected State");
  await code.pick(input);
}

export const journeys: Journey[] = [
  {
    name: "each slip of an election is named",
    async steps(code) {
      await openBallot(code, "@check broken");
      await code.clickLens("@check broken", "check property");
      await code.lens("@check broken", "holds");
      await code.open("ballot.maude", "rl [timeout]");
      await code.press("Control+.");
      await code.page.locator(".action-widget .monaco-list-row", { hasText: "Why does timeout never fire" }).waitFor();
      await code.press("Enter");
      await row(code, "`n(0)` has no `votedFor`").waitFor();

      await code.open("ballot.maude", "@refute start");
      await code.clickLens("@refute start", "check property");
      await code.clickLens("@refute start", "show trace");
      await code.view.locator("#step-0").click();
      await code.press("t");
      await row(code, "2. timeout").click();
      await row(code, "ask(1, 0)").waitFor();
      await ask(code, "never hasLeader");
      await row(code, "the pattern has no variable for the other").waitFor();
      await ask(code, "back 99");
      await row(code, "3. timeout").waitFor();
      await ask(code, "why rigged");
      await row(code, "the variable `J` is never bound").waitFor();

      await code.open("ballot.maude", "red quorum");
      await code.clickLens("red quorum", "trace");
      await row(code, "4 >= 4 = true").waitFor();
    },
  },
  {
    name: "the debugger stops, evaluates and steps back",
    async steps(code) {
      const frame = (text: string): Locator => code.page.locator(".debug-call-stack .monaco-list-row", { hasText: text }).first();
      await openBallot(code, "eq quorum");
      await code.press("F9");
      await code.open("ballot.maude", "srew start");
      await code.clickLens("srew start", "debug");
      await code.page.locator(".debug-toolbar [aria-label^='Step Back']").waitFor();
      await frame("srewrite").waitFor();
      await code.press("F5");
      await frame("quorum(2, 3)").waitFor();
      await frame("rule win if quorum(V, 3)").waitFor();
      await code.page.locator(".debug-variables .monaco-list-row", { hasText: /Size\W*3/ }).waitFor();
      await code.command("Debug Console: Focus on Debug Console View");
      await code.page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
      await code.type("V * Size * 7\n");
      await code.page.locator(".repl .evaluation-result", { hasText: "42" }).waitFor();
      await code.screenshot("debugger");
      await code.page.locator(".debug-toolbar [aria-label^='Step Back']").click();
      await frame("quorum(2, 3)").waitFor({ state: "detached" });
      await frame("rule win if quorum(V, 3)").waitFor();
      await code.press("Shift+F5");
    },
  },
];
