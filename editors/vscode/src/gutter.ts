// A mark in the gutter for each property's status. The marks differ in shape as
// well as in colour.

import * as vscode from "vscode";
import { editorsOf } from "./convert";
import type { Properties } from "./properties";
import type { Property } from "./protocol";

/** A line with several properties shows the first mark that applies, so success hides nothing. */
const marks = ["running", "violated", "not-refuted", "unknown", "vacuous", "stale", "refuted", "holds"];

function markOf({ kind, status }: Property): string {
  if (kind === "refute" && status === "violated") {
    return "refuted";
  }
  return kind === "refute" && status === "holds" ? "not-refuted" : status;
}

export function showGutterMarks(extensionUri: vscode.Uri, properties: Properties): vscode.Disposable {
  const types = new Map(marks.map((mark) => {
    const gutterIconPath = vscode.Uri.joinPath(extensionUri, "icons", `${mark}.svg`);
    return [mark, vscode.window.createTextEditorDecorationType({ gutterIconPath, gutterIconSize: "contain" })];
  }));
  /** The marks that each editor has. Setting one is a message to the window, at every keystroke. */
  const painted = new WeakMap<vscode.TextEditor, Set<string>>();
  const paint = (editor: vscode.TextEditor): void => {
    const list = properties.of(editor.document.uri.toString());
    const [taken, before, now] = [new Set<number>(), painted.get(editor), new Set(list.map(markOf))];
    painted.set(editor, now);
    for (const [mark, type] of [...types].filter(([each]) => now.has(each) || before?.has(each))) {
      const lines = list.filter((property) => markOf(property) === mark).map((property) => property.range.start.line);
      editor.setDecorations(type, lines.filter((line) => !taken.has(line)).map((line) => new vscode.Range(line, 0, line, 0)));
      lines.forEach((line) => taken.add(line));
    }
  };
  return vscode.Disposable.from(
    ...types.values(),
    properties.onDidChange((uri) => editorsOf(uri).forEach(paint)),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(paint)),
  );
}
