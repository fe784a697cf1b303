// One VS Code window, driven as a user would. Every method waits for a condition,
// never for a time.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { until } from "./until";

/** A file in e2e/journeys exports a list of these as `journeys`. */
export interface Journey {
  name: string;
  untrusted?: boolean;
  steps: (code: Workbench) => Promise<void>;
}

/** What the window shows at first. Nothing here may change how the editor behaves. */
const baseSettings = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off", // the default on the desktop, but not in a browser
};

export class Workbench {
  constructor(readonly page: Page, readonly folder: string, private readonly data: string) {}

  /** Replaces the settings of the user and of the machine. */
  configure(settings: Record<string, unknown>): void {
    for (const scope of ["User", "Machine"]) {
      const file = path.join(this.data, scope, "settings.json");
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(`${file}.new`, JSON.stringify({ ...baseSettings, ...settings }));
      renameSync(`${file}.new`, file);
    }
  }

  path(file: string): string {
    return path.join(this.folder, file);
  }

  read(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  /** Writes a file behind the editor's back. */
  write(file: string, text: string): void {
    writeFileSync(this.path(file), text);
  }

  /** Types key by key. A line break is Enter, and a tab is Tab. */
  async type(text: string): Promise<void> {
    for (const part of text.split(/(\t)/)) {
      await (part === "\t" ? this.press("Tab") : this.page.keyboard.type(part));
    }
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** Saves the active editor, which has unsaved edits, and returns its file's text. */
  async save(file: string): Promise<string> {
    const dirty = this.tab(file).and(this.page.locator(".dirty"));
    await dirty.waitFor();
    await this.press("Control+s");
    await dirty.waitFor({ state: "detached" });
    return this.read(file);
  }

  command(title: string): Promise<void> {
    return this.fromPalette(`>${title}`, title);
  }

  /** Opens a file in a tab of its own in the first editor group, with the cursor at the start of a text. */
  async open(file: string, text = ""): Promise<void> {
    const content = this.read(file);
    if (!content.includes(text)) {
      throw new Error(`${file} does not have ${text}`);
    }
    const before = content.slice(0, content.indexOf(text)).split("\n");
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    if ((await this.page.locator(".editor-group-container").count()) > 1) {
      await this.command("View: Focus First Editor Group");
    }
    await this.fromPalette(`${file}:${line}:${column}`, path.basename(file));
    await this.editing(file);
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
  }

  /** Opens a file with one click in the Explorer, so that the next such file replaces it. */
  async preview(file: string): Promise<void> {
    for (const name of file.split("/")) {
      if ((await this.explorer(name).getAttribute("aria-expanded")) !== "true") {
        await this.explorer(name).click();
      }
    }
    await this.tab(file).locator(".italic").waitFor();
  }

  /** Waits until keys go to a file's editor. */
  async editing(file: string): Promise<void> {
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  /** Waits until the server has analysed the active file and the given text is in the status item. */
  async ready(text: string | RegExp = /^\s*Maude(: \d|\s*$)/): Promise<void> {
    await this.page.locator('.statusbar-item[id$="maudelens.status"]:not(:has(.codicon-loading))', { hasText: text }).waitFor();
  }

  /** Types in the quick input, and takes the first row that has the text. */
  async pick(typed: string, row = typed): Promise<void> {
    await this.input.fill(typed);
    await this.row(row).click();
  }

  get input(): Locator {
    return this.page.locator(".quick-input-widget .quick-input-box input");
  }

  row(text: string): Locator {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first();
  }

  /** Waits for a lens with this title directly above the line that has the text. */
  lens(lineText: string, title: string): Promise<void> {
    return this.findLens(lineText, title, false);
  }

  clickLens(lineText: string, title: string): Promise<void> {
    return this.findLens(lineText, title, true);
  }

  line(text: string): Locator {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  /** Waits for the gutter to show one of our icons. */
  async gutter(icon: string): Promise<void> {
    await until(`the gutter mark ${icon}`, async () => (await this.gutterMarks()).includes(icon));
  }

  gutterMarks(): Promise<string[]> {
    return this.page.evaluate(() =>
      [...document.querySelectorAll(".glyph-margin-widgets > div")].flatMap((mark) => /\/([\w-]+)\.svg/.exec(decodeURIComponent(getComputedStyle(mark).backgroundImage))?.[1] ?? []),
    );
  }

  /** The content of the only webview that is open. */
  get view(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  tab(file: string): Locator {
    return this.page.locator(".tab", { hasText: path.basename(file) });
  }

  explorer(name: string): Locator {
    return this.page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
  }

  /** A row of the Testing view. */
  testItem(text: string): Locator {
    return this.page.locator(".test-explorer .monaco-list-row", { hasText: text }).first();
  }

  status(text: string | RegExp): Locator {
    return this.page.locator(".statusbar-item", { hasText: text }).first();
  }

  notification(text: string): Locator {
    return this.page.locator(".notification-toast", { hasText: text }).first();
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: path.join("e2e", "screenshots", `${name}.png`) });
  }

  /**
   * The palette closes when something else takes the focus, and lists only the
   * commands that applied as it opened. So it is opened until it has the row, with
   * more patience each time.
   */
  private async fromPalette(typed: string, text: string): Promise<void> {
    let timeout = 5000;
    await until(`${text} in the palette`, async () => {
      if (!(await this.input.isVisible())) {
        await this.press("F1");
      }
      try {
        await this.input.fill(typed, { timeout });
        await this.row(text).waitFor({ timeout });
      } catch {
        timeout *= 2;
        await this.press("Escape");
        return false;
      }
      return this.page.evaluate((wanted) => {
        const row = [...document.querySelectorAll<HTMLElement>(".quick-input-list .monaco-list-row")]
          .sort((a, b) => Number(a.dataset.index) - Number(b.dataset.index))
          .find((each) => each.checkVisibility() && each.textContent.includes(wanted));
        row?.click();
        return row !== undefined;
      }, text);
    });
  }

  /** Lenses are redrawn and move lines at any moment, so finding and clicking are one step in the page. */
  private async findLens(lineText: string, title: string, click: boolean): Promise<void> {
    await until(`the lens ${title} above ${lineText}`, () => this.page.evaluate(([lineText, title, click]) => {
      const lines = [...document.querySelectorAll(".view-line")].filter((line) => line.textContent.replaceAll("\u00a0", " ").includes(lineText));
      for (const lens of document.querySelectorAll(".codelens-decoration a")) {
        const { x, y } = lens.getBoundingClientRect();
        const above = lines.map((line) => line.getBoundingClientRect()).some((line) => y < line.y && line.y - y < 1.5 * line.height);
        if (above && lens.textContent.replaceAll("\u00a0", " ").includes(title)) {
          for (const type of click ? ["mousedown", "mouseup"] : []) {
            lens.dispatchEvent(new MouseEvent(type, { bubbles: true, view: window, clientX: x + 2, clientY: y + 2 }));
          }
          return true;
        }
      }
      return false;
    }, [lineText, title, click] as const));
  }
}
