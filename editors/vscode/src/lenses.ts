// Keeps a lens working for as long as it is on show.
//
// VS Code holds the arguments of a lens only until the next lenses have come, but
// redraws a lens a quarter of a second after it scrolls into view. A click in
// between fails with "command not found". A command without arguments needs
// nothing held, so each call gets a command of its own.

import { createHash } from "node:crypto";
import * as vscode from "vscode";

/** Each command costs a message to the window, and a file may have thousands of lenses that only explain. */
const most = { commands: 5000, explaining: 200 };

export class LensCommands implements vscode.Disposable {
  /** By id, with the one that was shown last at the end. */
  private readonly registered = new Map<string, vscode.Disposable>();

  bind(lenses: vscode.CodeLens[]): vscode.CodeLens[] {
    for (const lens of lenses) {
      const { command } = lens;
      if (command?.arguments?.length && (command.command !== "maudelens.explain" || lenses.length <= most.explaining)) {
        lens.command = { title: command.title, command: this.register(command.command, command.arguments) };
      }
    }
    for (const [id, command] of this.registered) {
      if (this.registered.size <= Math.max(most.commands, lenses.length)) {
        break;
      }
      command.dispose();
      this.registered.delete(id);
    }
    return lenses;
  }

  dispose(): void {
    vscode.Disposable.from(...this.registered.values()).dispose();
  }

  private register(name: string, args: unknown[]): string {
    const id = `_${name}.${createHash("sha256").update(JSON.stringify(args)).digest("base64url").slice(0, 16)}`;
    const command = this.registered.get(id) ?? vscode.commands.registerCommand(id, () => vscode.commands.executeCommand(name, ...args));
    this.registered.delete(id);
    this.registered.set(id, command);
    return id;
  }
}
