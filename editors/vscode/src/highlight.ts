// Marks the current step of a trace in the source: its rule, the values of the
// rule's variables, and its place in the strategy.

import * as vscode from "vscode";
import { canonical, editorsOf, reveal, toRange } from "./convert";
import type { Site } from "./protocol";

export interface MarkedStep {
  number: number;
  bindings: { variable: string; value: string }[];
  rule?: Site;
  strategy?: Site;
}

const longestValue = 24;

function shorten(value: string): string {
  const characters = [...value];
  return characters.length > longestValue ? characters.slice(0, longestValue - 1).join("") + "…" : value;
}

export class StepHighlight implements vscode.Disposable {
  private step?: MarkedStep;
  private readonly rule = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
    border: "1px dotted",
    borderColor: new vscode.ThemeColor("contrastActiveBorder"),
  });
  private readonly strategy = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.focusedStackFrameHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.findMatchForeground"),
  });
  private readonly listener = vscode.window.onDidChangeVisibleTextEditors(() => this.paint());
  private readonly changed = new vscode.EventEmitter<void>();
  /** The values stand in a lens, since the end of a rule's line is often past the editor's edge. */
  private readonly lenses = vscode.languages.registerCodeLensProvider("maude", {
    onDidChangeCodeLenses: this.changed.event,
    provideCodeLenses: (document) => {
      const { rule, number, bindings = [] } = this.step ?? {};
      if (!rule || canonical(rule.uri) !== document.uri.toString()) {
        return [];
      }
      const values = bindings.map(({ variable, value }) => `${variable} = ${shorten(value)}`).join(", ");
      // A lens takes $(name) for an icon.
      return [new vscode.CodeLens(toRange(rule.range), { title: `step ${number}${values && `: ${values}`}`.replaceAll("$(", "\\$("), command: "" })];
    },
  });

  /** Marks a step, or nothing. */
  show(step: MarkedStep | undefined): void {
    // Each event puts off the fetching of all the editor's lenses.
    const same = JSON.stringify(step) === JSON.stringify(this.step);
    this.step = step;
    this.paint();
    if (!same) {
      this.changed.fire();
    }
  }

  /** Scrolls to the marked rule, and leaves the focus where it is. */
  async scroll(): Promise<void> {
    const place = this.step?.rule ?? this.step?.strategy;
    if (!place) {
      return;
    }
    const [editor] = editorsOf(place.uri);
    if (editor) {
      // The place in the strategy comes along if both fit.
      const { strategy } = this.step ?? {};
      const both = toRange(place.range).union(toRange(strategy?.uri === place.uri ? strategy.range : place.range));
      const room = editor.visibleRanges.reduce((lines, { start, end }) => lines + end.line - start.line, 0);
      editor.revealRange(both.end.line - both.start.line < room - 4 ? both : toRange(place.range), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    } else {
      await reveal(place, true);
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.rule, this.strategy, this.listener, this.lenses, this.changed).dispose();
  }

  private paint(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.rule, []);
      editor.setDecorations(this.strategy, []);
    }
    const { rule, strategy, bindings = [] } = this.step ?? {};
    if (rule) {
      const hoverMessage = new vscode.MarkdownString().appendCodeblock(bindings.map(({ variable, value }) => `${variable} = ${value}`).join("\n"), "maude");
      const decoration = { range: toRange(rule.range), ...(bindings.length > 0 && { hoverMessage }) };
      editorsOf(rule.uri).forEach((editor) => editor.setDecorations(this.rule, [decoration]));
    }
    if (strategy) {
      editorsOf(strategy.uri).forEach((editor) => editor.setDecorations(this.strategy, [toRange(strategy.range)]));
    }
  }
}
