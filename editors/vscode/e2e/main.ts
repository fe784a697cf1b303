// Runs the journeys that the arguments select. Each gets a window and files of its
// own, so none depends on another, and leaves a screenshot of where it ended.

import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import * as path from "node:path";
import { after, test } from "node:test";
import { Host } from "./host";
import type { Journey } from "./workbench";

const folder = path.resolve("e2e", "journeys");
const load = createRequire(folder);
const journeys = readdirSync(folder).flatMap((file) =>
  (load(path.join(folder, file)) as { journeys: Journey[] }).journeys.map((journey) => ({ ...journey, name: `${path.parse(file).name}: ${journey.name}` })),
);
const wanted = process.argv.slice(2);
const chosen = journeys.filter(({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
if (chosen.length === 0) {
  throw new Error(`No journey has that in its name. There are:\n${journeys.map(({ name }) => name).join("\n")}`);
}

const host = new Host();
after(() => host.stop());
for (const { name, steps, untrusted } of chosen) {
  void test(name, async () => {
    const code = await host.openWindow(!untrusted);
    try {
      await steps(code);
    } catch (error) {
      console.error(error); // the reporter keeps it until the last journey has ended
      throw error;
    } finally {
      await code.screenshot(name.replaceAll(/\W+/g, "-"));
    }
  });
}
