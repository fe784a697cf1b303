import type { Journey } from "../workbench";

export const journeys: Journey[] = [
  {
    name: "a counterexample is kept as a test, and the suite has coverage",
    async steps(code) {
      code.write("bank.maude", code.read("bank.maude").replace("Account | locked : true", "Account | locked : false"));
      await code.open("bank.maude", "@check");
      await code.clickLens("@check", "check property");
      await code.clickLens("@check", "keep as a test");
      await code.line("@test bank(ready, 0) |= [] ~ lost replay").waitFor();
      await code.save("bank.maude");
      await code.command("Test: Run Tests with Coverage in Current File");
      await code.page.locator(".coverage-deco-gutter.coverage-deco-hit").first().waitFor();
      await code.screenshot("coverage");
    },
  },
];
