// What is typed is what the file gets.

import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { until } from "../until";
import type { Journey, Workbench } from "../workbench";

/** The words and brackets of each line that has any. The editor may change only the indentation. */
function linesOf(text: string): string[] {
  return text.split("\n").map((line) => line.trim()).filter(Boolean);
}

function suggestions(code: Workbench, label: string | RegExp): Locator {
  return code.page.locator(".suggest-widget.visible .monaco-list-row .label-name", { hasText: label });
}

async function openEmpty(code: Workbench, file: string): Promise<void> {
  code.write(file, "");
  await code.open(file);
  await code.ready();
}

export const journeys: Journey[] = [
  {
    name: "a model comes out as typed",
    async steps(code) {
      await openEmpty(code, "typed.maude");
      // The editor indents only where it has coloured the lines above, so this goes first.
      await code.type("fmod A is *** note\nsort S .");
      assert.match(await code.save("typed.maude"), /note\n +sort/);
      await code.press("Control+a", "Delete");
      const model = code.read("lock/messages.maude").replaceAll(/^ +/gm, "");
      // A line may end while a longer name is offered, and inside brackets.
      const slow = ["*** A stack of numbers.\nfmod B is\npr NAT .\nsort Stack .\nops isEmpty is : -> Stack .\nops ab abc : -> Stack .\neq is = a", "b\n.\nendfm\nred gcd(4,\n6) .\nred gcd(\n4, 6\n) .\n"] as const;
      await code.type(model + slow[0]);
      await suggestions(code, /^abc$/).waitFor();
      await code.type(slow[1]);
      assert.deepEqual(linesOf(await code.save("typed.maude")), linesOf(model + slow.join("")));
    },
  },
  {
    name: "Tab completes, and moves through a snippet",
    async steps(code) {
      await openEmpty(code, "typed.maude");
      await code.type("fmod");
      await suggestions(code, /^fmod$/).first().waitFor();
      assert.equal(await suggestions(code, /^fmod$/).count(), 1);
      await code.press("Tab");
      await code.type("A\tpr NAT .\nsorts S Stack .\nop");
      await suggestions(code, /^ops$/).waitFor();
      assert.equal(await suggestions(code, /^op$/).count(), 1);
      await code.press("Tab");
      await code.type("depth\tS\tNat\t\neq depth(X:S) = gc");
      await suggestions(code, /^gcd$/).first().waitFor();
      await code.press("Tab");
      await code.page.locator(".parameter-hints-widget.visible", { hasText: "gcd(" }).waitFor();
      await code.screenshot("signature");
      await code.type("4\t6\t .");
      assert.deepEqual(linesOf(await code.save("typed.maude")), ["fmod A is", "pr NAT .", "sorts S Stack .", "op depth : S -> Nat .", "eq depth(X:S) = gcd(4, 6) .", "endfm"]);
    },
  },
  {
    name: "comments toggle, errors come and go, and names have colours and hovers",
    async steps(code) {
      const text = "red\n(1 + 2) * 3 .\n*** red 4 .\n";
      code.write("sum.maude", text);
      await code.open("sum.maude", "(1");
      await code.ready();
      await code.press("Control+/");
      assert.equal(await code.save("sum.maude"), "red\n---- (1 + 2) * 3 .\n*** red 4 .\n");
      await code.press("Control+/");
      assert.equal(await code.save("sum.maude"), text);
      await code.open("sum.maude", "red 4");
      // The extension host has seen the cursor move once it has answered a later command.
      await code.command("Maude: Reduce the Selected Term");
      await code.notification("Select a term first").waitFor();
      await code.press("Control+/");
      assert.equal(await code.save("sum.maude"), "red\n(1 + 2) * 3 .\nred 4 .\n");

      await code.open("lock/protocol.maude", "rl [ask]");
      await code.type("eq network(1) = nill .\n");
      await code.page.locator(".squiggly-error").first().waitFor();
      await code.command("File: Revert File");
      await code.page.locator(".squiggly-error").first().waitFor({ state: "detached" });

      code.configure({ "workbench.colorTheme": "Default Light Modern" });
      await code.page.locator(".monaco-workbench.vs").waitFor();
      const colour = (word: RegExp): Promise<string> => code.line("rl [ask]").locator("span span", { hasText: word }).first().evaluate((span) => getComputedStyle(span).color);
      // Only the server knows that `request` is an operator, so its colours have arrived when the two agree.
      await until("a coloured label", async () => (await colour(/^ask$/)) === (await colour(/^request$/)));
      await code.screenshot("light");

      await code.open("philosophers.maude", "arity :=");
      await code.lens("strat parity", "finite"); // the lenses move the lines, which would close a hover
      await code.command("Show or Focus Hover");
      await code.page.locator(".monaco-hover", { hasText: /finite[^]*tail/ }).waitFor();
    },
  },
];
