// Proving liveness: from an unfair loop, through the quick fix, to a doubt.

import assert from "node:assert/strict";
import type { Journey } from "../workbench";

const model = `load model-checker
omod MAIL is
  including MODEL-CHECKER .
  subsort Configuration < State .
  class Box | full : Bool .
  op home : -> Oid .
  msg letter : -> Msg .
  rl [mislay] : letter => letter .
  rl [deliver] : letter < home : Box | > => < home : Box | full : true > .
  op start : -> Configuration .
  eq start = letter < home : Box | full : false > .
  op arrived : -> Prop .
  eq < home : Box | full : true > C:Configuration |= arrived = true .
  *** @check start |= <> arrived
endom
`;

export const journeys: Journey[] = [
  {
    name: "a quick fix assumes fairness, and a hollow claim is doubted",
    async steps(code) {
      code.write("mail.maude", model);
      await code.open("mail.maude", "@check");
      await code.clickLens("@check start", "check property");
      await code.ready("1 violated");
      await code.screenshot("unfair");
      await code.open("mail.maude", "@check");
      await code.press("End", "Control+.");
      await code.page.locator(".action-widget").getByText("Assume weak deliver").waitFor();
      await code.press("Enter");
      await code.line("assuming weak deliver").waitFor();
      await code.press("End", "Enter");
      await code.type("*** @check start |= [] (fired(mislay) /\\ arrived -> deadlock)");
      assert.match(await code.save("mail.maude"), /arrived assuming weak deliver\n +\*\*\* @check start \|= \[\] \(fired\(mislay\) \/\\ arrived -> deadlock\)\n/);
      await code.clickLens("load model-checker", "check all 2 properties");
      await code.ready("2 holding");
      await code.page.locator(".codelens-decoration").getByText("doubt").waitFor();
    },
  },
];
