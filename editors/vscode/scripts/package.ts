// Builds maudelens.vsix, with the server for this platform inside. For another
// platform, MAUDELENS_TARGET has its name in VS Code, and MAUDELENS_SERVER its binary.

import { createVSIX } from "@vscode/vsce";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import * as path from "node:path";
import "./build";

const host = `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
const target = process.env.MAUDELENS_TARGET ?? host;
if (target !== host && !process.env.MAUDELENS_SERVER) {
  throw new Error(`Set MAUDELENS_SERVER to a binary for ${target}. scripts/build makes one.`);
}
const server = path.resolve("server", target.startsWith("win32") ? "maudelens.exe" : "maudelens");

rmSync("server", { recursive: true, force: true });
mkdirSync("server");
// The release script passes the binary that it puts in the archive.
if (process.env.MAUDELENS_SERVER) {
  copyFileSync(process.env.MAUDELENS_SERVER, server);
} else {
  execFileSync("go", ["build", "-trimpath", "-ldflags=-s -w", "-o", server, "./cmd/maudelens"], { cwd: "../..", stdio: "inherit" });
}

createVSIX({
  packagePath: "maudelens.vsix",
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
}).catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
