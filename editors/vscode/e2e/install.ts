// Installs real VS Code, as code-server, in a cache folder outside the project.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const codeServer = "code-server@4.139.1";
/** The major version of Node.js that this code-server runs on. */
const nodeMajor = "24";

/** Returns the script that starts code-server. */
export function installCodeServer(): string {
  if (process.versions.node.split(".")[0] !== nodeMajor) {
    throw new Error(`${codeServer} needs Node.js ${nodeMajor}, and this is ${process.version}`);
  }
  const cache = process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
  const folder = path.join(cache, "maudelens-e2e", codeServer);
  const root = path.join(folder, "node_modules", "code-server");
  const done = path.join(folder, "complete");
  if (!existsSync(done)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path.join(folder, "package.json"), "{}");
    const install = (cwd: string, ...args: string[]): unknown =>
      execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", ...args], { cwd, stdio: "inherit" });
    install(folder, "--save-exact", codeServer);
    install(path.join(root, "lib", "vscode"), "--omit=dev");
    // These two call outside services.
    for (const name of ["copilot", "microsoft-authentication"]) {
      rmSync(path.join(root, "lib", "vscode", "extensions", name), { recursive: true, force: true });
    }
    writeFileSync(done, "");
  }
  // VS Code shows no log without this module, the only one that has to be compiled.
  const editor = path.join(root, "lib", "vscode");
  if (!existsSync(path.join(editor, "node_modules", "@vscode", "spdlog", "build", "Release", "spdlog.node"))) {
    const prefix = path.resolve(realpathSync(process.execPath), "..", "..");
    const headers = existsSync(path.join(prefix, "include", "node")) && { npm_config_nodedir: prefix };
    execFileSync("npm", ["rebuild", "@vscode/spdlog"], { cwd: editor, stdio: "inherit", env: { ...process.env, ...headers, CXXFLAGS: "-O0" } });
  }
  return path.join(root, "out", "node", "entry.js");
}
