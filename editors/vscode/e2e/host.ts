// code-server with the packaged extension installed, and the browser that shows it.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { installCodeServer } from "./install";
import { deadlineMs, until } from "./until";
import { Workbench } from "./workbench";

const address = "127.0.0.1:8391";

function findChromium(): string {
  const candidates = (process.env.PATH ?? "").split(path.delimiter).flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((file) => existsSync(file));
  if (!found) {
    throw new Error("Chromium is not on PATH. Install it, or name it in $CHROMIUM.");
  }
  return found;
}

export class Host {
  private readonly home = mkdtempSync(path.join(tmpdir(), "maudelens-e2e-"));
  private readonly data = path.join(this.home, "data");
  private readonly command = [installCodeServer(), "--user-data-dir", this.data];
  private readonly env = { PATH: process.env.PATH, HOME: this.home, EXTENSIONS_GALLERY: "{}" };
  private server?: { process: ChildProcess; trusted: boolean };
  private browser?: Browser;
  private page?: Page;

  constructor() {
    execFileSync(process.execPath, [...this.command, "--install-extension", path.resolve("maudelens.vsix")], { env: this.env, stdio: "pipe" });
  }

  /** Replaces the window by one on a fresh copy of the examples and of e2e/models. */
  async openWindow(trusted: boolean): Promise<Workbench> {
    const folder = path.join(mkdtempSync(path.join(this.home, "journey-")), "models");
    cpSync("../../testdata", folder, { recursive: true });
    cpSync("e2e/models", folder, { recursive: true });
    const page = (this.page ??= await this.openPage());
    // Leaving the page, unlike closing it, ends its extension host and that one's server.
    await page.goto("about:blank");
    const code = new Workbench(page, folder, this.data);
    code.configure({});
    if (this.server?.trusted !== trusted) {
      await this.stopServer();
      await this.startServer(trusted);
    }
    await page.goto(`http://${address}/?folder=${encodeURIComponent(folder)}`);
    await code.explorer("philosophers.maude").waitFor();
    return code;
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    await this.stopServer();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  private async openPage(): Promise<Page> {
    this.browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
    const context = await this.browser.newContext({
      viewport: { width: 1600, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      reducedMotion: "reduce",
    });
    context.setDefaultTimeout(deadlineMs);
    const page = await context.newPage();
    page.on("dialog", (dialog) => void dialog.accept()); // leaving with unsaved edits
    return page;
  }

  private async startServer(trusted: boolean): Promise<void> {
    const flags = ["--auth", "none", "--disable-telemetry", "--disable-update-check", "--disable-proxy", ...(trusted ? ["--disable-workspace-trust"] : [])];
    // A process group of its own, so that its file watcher can be stopped with it.
    const started = spawn(process.execPath, [...this.command, "--bind-addr", address, ...flags], { env: this.env, detached: true, stdio: "ignore" });
    this.server = { process: started, trusted };
    await until("code-server", () => fetch(`http://${address}/healthz`).catch(() => false));
  }

  private async stopServer(): Promise<void> {
    const running = this.server?.process;
    this.server = undefined;
    if (running?.pid && running.exitCode === null) {
      const ended = once(running, "exit");
      process.kill(-running.pid, "SIGKILL");
      await ended;
    }
  }
}
