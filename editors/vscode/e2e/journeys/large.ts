// A model that is too large: from an unknown, through the lens of a next step, to a verdict.

import type { Journey } from "../workbench";

const claims = `load permits
*** @check careful((a, b, c, d), 2) |= [] ~ clash --max-states 400
*** @refute hasty((a, b, c, d, e, f), 3) |= [] ~ clash --depth 3
`;

export const journeys: Journey[] = [
  {
    name: "an unknown offers symmetry and simulation",
    async steps(code) {
      code.write("large.maude", claims);
      await code.open("large.maude", "@check");
      await code.clickLens("@check careful", "check property");
      await code.clickLens("@refute hasty", "check property");
      await code.page.locator(".codelens-decoration").getByText("search to depth 4").waitFor();
      await code.screenshot("next-steps");
      await code.clickLens("@check careful", "use the symmetry of Node");
      await code.page.locator(".codelens-decoration").getByText("holds (315 states").waitFor();
      await code.clickLens("@refute hasty", "simulate");
      await code.page.locator(".codelens-decoration").getByText("violated, as expected").waitFor();
    },
  },
];
