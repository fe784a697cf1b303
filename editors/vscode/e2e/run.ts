// Packages the extension and runs the journeys: all, or those whose "topic: name"
// matches an argument. They run in a network namespace that has only the loopback
// device, so that neither VS Code nor the browser can reach anything else. It needs
// Linux, unshare, ip, and Chromium on PATH or in $CHROMIUM.

import { execFileSync, spawnSync } from "node:child_process";
import { installCodeServer } from "./install";

installCodeServer();
execFileSync(process.execPath, ["--import", "tsx", "scripts/package.ts"], { stdio: ["ignore", "ignore", "inherit"] });

// The process namespace ends every process with the run, however that ends.
const isolate = ["--net", "--pid", "--mount-proc", "--kill-child", ...(process.getuid?.() === 0 ? [] : ["--map-root-user"])];
const journeys = [process.execPath, "--import", "tsx", "--test-reporter=spec", "e2e/main.ts", ...process.argv.slice(2)];
const { status, error } = spawnSync("unshare", [...isolate, "sh", "-c", 'ip link set lo up && exec "$@"', "sh", ...journeys], { stdio: "inherit" });
if (error) {
  throw error;
}
process.exitCode = status ?? 1;
