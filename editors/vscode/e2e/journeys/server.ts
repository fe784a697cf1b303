// The life of the server.

import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import type { Journey } from "../workbench";

export const journeys: Journey[] = [
  {
    name: "its messages are logged, and its absence is explained",
    async steps(code) {
      await code.open("lock/claims.maude");
      await code.ready("3 unchecked");
      code.configure({ "maudelens.trace.server": "messages" });
      await code.command("Maude: Show the Server's Log");
      await code.line("[trace]").waitFor();
      await code.screenshot("log");

      code.configure({ "maudelens.path": "/nowhere/maudelens" });
      await code.notification("not an executable file").waitFor();
      await code.status("no server").waitFor();
      code.write("crashing", "#!/bin/sh\nexit 1\n");
      chmodSync(code.path("crashing"), 0o755);
      code.configure({ "maudelens.path": code.path("crashing") });
      await code.notification("did not start").waitFor();
      await code.screenshot("no-server");
      code.configure({});
      await code.ready("3 unchecked");
    },
  },
  {
    name: "nothing runs in an untrusted workspace",
    untrusted: true,
    async steps(code) {
      await code.open("lock/claims.maude");
      await code.page.locator('.statusbar-item [aria-label*="once you trust"]').waitFor();
      assert.equal(await code.page.locator(".codelens-decoration a").count(), 0);
    },
  },
];
