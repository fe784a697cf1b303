// Prompts for the parts of a check that are missing, and says what is wrong with
// each while it is typed.

import * as vscode from "vscode";
import { canonical } from "./convert";
import { messageOf } from "./errors";
import type { CheckArguments, Field, Suggestions } from "./protocol";
import type { Server } from "./server";

const prompts: Record<Field, string> = {
  initial: "The initial term",
  formula: "The formula, in LTL, CTL, CTL* or the μ-calculus",
  strategy: "The strategy: any expression, or none",
};

const editButton: vscode.QuickInputButton = { iconPath: new vscode.ThemeIcon("edit"), tooltip: "Edit this answer" };

interface Option extends vscode.QuickPickItem {
  value: string;
}

/** The suggestions for a field, with an earlier answer first, so that Enter repeats it. */
function optionsFor(field: Field, offered: Suggestions | undefined, earlier: string | undefined): Option[] {
  const values = [earlier ?? [], field === "strategy" ? "" : [], offered?.[field] ?? []].flat();
  return [...new Set(values)].filter((value) => value !== "" || field === "strategy").map((value) => ({
    value,
    label: value || "No strategy",
    description: value === earlier ? "last answer" : undefined,
    buttons: value ? [editButton] : [],
  }));
}

/** One box serves all the questions: between two boxes, keys would go to the editor. */
class Questions {
  private readonly pick = vscode.window.createQuickPick<Option>();
  private readonly answers: Partial<Record<Field, string>> = {};
  private offered?: Suggestions;
  /** Ends when the server has named the module. */
  private located?: Promise<void>;
  private options: Option[] = [];
  private index = 0;

  constructor(private readonly server: Server, private readonly memory: vscode.Memento, private given: CheckArguments, private readonly fields: Field[]) {}

  run(): Promise<CheckArguments | undefined> {
    const { pick } = this;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        reject(new Error(messageOf(error)));
        pick.hide();
      };
      Object.assign(pick, { totalSteps: this.fields.length, ignoreFocusOut: true, busy: true });
      pick.onDidChangeValue(() => void this.review().catch(fail));
      pick.onDidTriggerItemButton(({ item }) => (pick.value = item.value));
      pick.onDidTriggerButton(() => this.ask(this.index - 1));
      pick.onDidAccept(() => void this.accept().then((done) => {
        if (done) {
          void this.memory.update(this.key, { ...this.last, ...this.answers });
          resolve({ ...this.given, ...this.answers });
          pick.hide();
        }
      }, fail));
      pick.onDidHide(() => {
        resolve(undefined);
        pick.dispose();
      });
      this.ask(0);
      pick.show();
      (this.located = this.suggest()).then(() => this.review()).catch(fail);
    });
  }

  private get field(): Field {
    return this.fields[this.index] ?? "formula";
  }

  private get where(): Pick<CheckArguments, "uri" | "module" | "position"> {
    const { uri, module, position } = this.given;
    return { uri, module, position };
  }

  private get key(): string {
    return `answers ${canonical(this.given.uri)}`;
  }

  /** The server's memory ends with it, and the workspace's does not. */
  private get last(): Partial<Record<Field, string>> {
    return this.offered?.last ?? this.memory.get(this.key, {});
  }

  private async suggest(): Promise<void> {
    this.offered = await this.server.request("maudelens/suggestions", this.where);
    const { uri, module } = this.offered;
    if (uri && canonical(uri) !== canonical(this.given.uri)) {
      this.given = { ...this.given, uri, module, position: undefined }; // a file that loads this one prepares the module
    }
    Object.assign(this.pick, { title: `Check in ${this.offered.module}`, busy: false });
    this.offer();
  }

  private ask(index: number): void {
    this.index = index;
    Object.assign(this.pick, { step: index + 1, placeholder: prompts[this.field], value: "", buttons: index > 0 ? [vscode.QuickInputButtons.Back] : [] });
    this.offer();
  }

  private offer(): void {
    this.pick.items = this.options = optionsFor(this.field, this.offered, this.answers[this.field] ?? this.last[this.field]);
  }

  /** Lists whatever is typed as the first option, with its error if it has one. */
  private list(value: string, problem?: string): void {
    const typed = { label: value, value, alwaysShow: true, detail: problem && `$(error) ${problem}` };
    this.pick.items = value === "" ? this.options : [typed, ...this.options.filter((option) => option.value !== value)];
  }

  private async problemWith(value: string): Promise<string | undefined> {
    const { field } = this;
    await this.located;
    return value === "" ? undefined : (await this.server.request("maudelens/validate", { ...this.where, [field]: value }))[field];
  }

  private async review(): Promise<void> {
    const { index, pick } = this;
    const value = pick.value.trim();
    this.list(value);
    const problem = await this.problemWith(value);
    if (problem && index === this.index && value === pick.value.trim()) {
      this.list(value, problem);
    }
  }

  /** Takes the answer unless it is wrong, and reports whether it was the last. */
  private async accept(): Promise<boolean> {
    const { index, pick } = this;
    // The list may lag behind fast typing, so the text decides unless an offer is selected.
    const [chosen] = pick.selectedItems;
    const typed = pick.value.trim();
    const offer = chosen && this.options.includes(chosen) && chosen.label.toLowerCase().includes(typed.toLowerCase());
    if (!offer && typed === "") {
      return false;
    }
    const value = offer ? chosen.value : typed;
    const problem = await this.problemWith(value);
    if (index !== this.index) {
      return false;
    }
    if (problem) {
      // Typed text shows its error already, and the user may be mending it by now.
      if (offer && pick.value.trim() === typed && typed !== value) {
        pick.value = value;
        this.list(value, problem);
      }
      return false;
    }
    this.answers[this.field] = value;
    if (index + 1 < this.fields.length) {
      this.ask(index + 1);
      return false;
    }
    return true;
  }
}

/** Completes the arguments. Returns nothing if the user dismisses a prompt. */
export function askForCheck(server: Server, memory: vscode.Memento, given: CheckArguments, fields: Field[]): Promise<CheckArguments | undefined> {
  return fields.length === 0 ? Promise.resolve(given) : new Questions(server, memory, given, fields).run();
}
