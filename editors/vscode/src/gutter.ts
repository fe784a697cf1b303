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
  /** What each editor was last given for each mark. Giving it is a message to the window, which later commands wait behind. */
  const painted = new WeakMap<vscode.TextEditor, Map<string, string>>();
  const paint = (editor: vscode.TextEditor): void => {
    const list = properties.of(editor.document.uri.toString());
    const [taken, given] = [new Set<number>(), painted.get(editor) ?? new Map<string, string>()];
    painted.set(editor, given);
    for (const [mark, type] of types) {
      const lines = list.filter((property) => markOf(property) === mark).map((property) => property.range.start.line).filter((line) => !taken.has(line));
      lines.forEach((line) => taken.add(line));
      const look = lines.join();
      if (look !== (given.get(mark) ?? "")) {
        given.set(mark, look);
        editor.setDecorations(type, lines.map((line) => new vscode.Range(line, 0, line, 0)));
      }
    }
  };
  return vscode.Disposable.from(
    ...types.values(),
    properties.onDidChange((uri) => editorsOf(uri).forEach(paint)),
    // An edit across lines may move a mark and leave its property where it was.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.some(({ range, text }) => !range.isSingleLine || text.includes("\n"))) {
        editorsOf(document.uri.toString()).forEach((editor) => painted.get(editor)?.forEach((_, mark, given) => given.set(mark, "moved")));
      }
    }),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(paint)),
  );
}
