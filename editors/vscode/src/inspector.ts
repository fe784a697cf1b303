// The Inspect view: answers to "why", trees of calls, profiles and enabled steps.
// The server words them all as outlines, so this only draws one and passes input on.
import * as vscode from "vscode";

import { editorsOf, reveal, toRange } from "./convert";
import { messageOf } from "./errors";
import type { Inspection, Outline, OutlineNode } from "./protocol";
import type { Server } from "./server";

const viewId = "maudelens.inspector";

export class Inspector implements vscode.TreeDataProvider<OutlineNode>, vscode.Disposable {
  private subject?: Inspection;
  private outline?: Outline;
  /** Whether the source is as it was when the outline was made. */
  private current = false;
  /** Counts questions, so that a slow answer cannot replace a newer one. */
  private questions = 0;

  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView(viewId, { treeDataProvider: this });
  private readonly beside = vscode.window.createTextEditorDecorationType({ after: { color: new vscode.ThemeColor("editorCodeLens.foreground"), margin: "0 0 0 2em" } });
  private readonly subscriptions = vscode.Disposable.from(
    this.changed, this.view, this.beside,
    vscode.window.onDidChangeVisibleTextEditors(() => this.decorate()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (this.current && document.languageId === "maude" && contentChanges.length > 0) {
        this.current = false;
        this.view.message = `Out of date: ${this.outline?.title}`;
        this.decorate();
      }
    }),
  );

  constructor(private readonly server: Server) {}

  /** Shows the answer to a question. If there is none, the view keeps what it has. */
  async open(subject: Inspection): Promise<void> {
    const question = ++this.questions;
    const outline = await this.request(subject);
    if (question !== this.questions) {
      return;
    }
    [this.subject, this.outline, this.current] = [{ ...subject, path: outline.path }, outline, true];
    this.view.message = outline.title;
    this.changed.fire(undefined);
    this.decorate();
    await vscode.commands.executeCommand("setContext", "maudelens.inspecting", true);
    await vscode.commands.executeCommand(`${viewId}.focus`);
  }

  /** Answers a line about the state that is shown. */
  async input(input: string): Promise<void> {
    if (!this.subject) {
      throw new Error("Nothing is being inspected. Use the step or trace lens of a command or a property.");
    }
    await this.open({ ...this.subject, input });
  }

  /** Lets the user type a line, or pick one. */
  ask(): Promise<void> {
    const known = (this.outline?.inputs ?? []).map((label) => ({ label }));
    const picker = Object.assign(vscode.window.createQuickPick(), { items: known, placeholder: "why RULE, until PROPOSITION, reduce TERM, random 10, help" });
    return new Promise((resolve, reject) => {
      picker.onDidChangeValue((typed) => (picker.items = typed.trim() === "" || known.some(({ label }) => label === typed) ? known : [{ label: typed }, ...known]));
      picker.onDidAccept(() => {
        this.input(picker.selectedItems[0]?.label ?? picker.value).then(resolve, reject);
        picker.dispose();
      });
      picker.onDidHide(() => picker.dispose());
      picker.show();
    });
  }

  async choose(node: OutlineNode): Promise<void> {
    if (node.location) {
      await reveal(node.location, true);
    }
    if (node.open) {
      await this.input(node.open);
    }
  }

  async getChildren(node?: OutlineNode): Promise<OutlineNode[]> {
    if (node?.expand && this.subject) {
      const answer = this.current ? this.request({ ...this.subject, input: node.expand }) : Promise.reject(new Error("The file has changed; ask again."));
      return answer.then(({ nodes }) => nodes, (error: unknown) => [{ text: messageOf(error) }]);
    }
    return (node ? node.children : this.outline?.nodes) ?? [];
  }

  getTreeItem(node: OutlineNode): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const item = new vscode.TreeItem(node.text, node.expand ? Collapsed : !node.children ? None : node.folded ? Collapsed : Expanded);
    item.description = node.detail;
    item.tooltip = [node.text, node.detail].filter(Boolean).join("\n");
    item.iconPath = node.open ? new vscode.ThemeIcon("arrow-right") : undefined;
    item.command = { command: "maudelens.inspectNode", title: "Choose", arguments: [node] };
    return item;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** The server shows the progress of a slow answer, and the user can cancel it there. */
  private async request(subject: Inspection): Promise<Outline> {
    return vscode.window.withProgress({ location: { viewId } }, () => this.server.request("maudelens/inspect", subject));
  }

  private decorate(): void {
    const nodes = this.current ? (this.outline?.nodes ?? []) : [];
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.beside, nodes.flatMap(({ beside, location }) =>
        beside && location && editorsOf(location.uri).includes(editor)
          ? [{ range: editor.document.lineAt(toRange(location.range).start).range, renderOptions: { after: { contentText: beside } } }]
          : []));
    }
  }
}
