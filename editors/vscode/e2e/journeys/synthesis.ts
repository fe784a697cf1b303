// From a violated property to a strategy under which it holds.

import type { Journey } from "../workbench";

export const journeys: Journey[] = [
  {
    name: "a code action writes a strategy for the chosen rules",
    async steps(code) {
      await code.open("crossing.maude", "@refute");
      await code.clickLens("@refute quiet", "check property");
      await code.page.locator(".codelens-decoration").getByText("show trace").waitFor();
      await code.open("crossing.maude", "@refute");
      await code.press("End", "Control+.");
      const action = code.page.locator(".action-widget").getByText("Find a strategy that makes this hold");
      await action.hover({ force: true });
      await action.click({ force: true });
      const picker = code.page.locator(".quick-input-widget");
      await picker.getByText("approach", { exact: true }).click();
      await code.screenshot("control");
      await picker.getByRole("button", { name: "OK" }).click();
      await code.line("smod CROSSING-CONTROLLER").waitFor();
      await code.clickLens("using controller", "check property");
      await code.page.locator(".codelens-decoration").getByText("✓ holds").waitFor();
    },
  },
];
