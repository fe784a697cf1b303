// Chooses what Toggle Line Comment writes or removes.
//
// Maude reads `*** (` and `--- (` as the start of a comment that ends at the matching
// bracket, so neither can comment out every line. The language configuration has
// `----`, which can. The other two apply only where they cannot meet a bracket.

import * as vscode from "vscode";

const safeLeader = "----";

function leaderFor(lines: string[]): string {
  const texts = lines.map((line) => line.trimStart()).filter((text) => text !== "");
  const all = (pattern: RegExp): boolean => texts.length > 0 && texts.every((text) => pattern.test(text));
  if (all(/^\*\*\*(\s|$)/) || all(/^@(check|refute)\b/)) {
    return "***";
  }
  return all(/^---(\s|$)/) ? "---" : safeLeader;
}

/** The lines that the editor would toggle. */
function selectedLines({ document, selections }: vscode.TextEditor): string[] {
  return selections.flatMap(({ start, end }) => {
    const last = end.line > start.line && end.character === 0 ? end.line - 1 : end.line;
    return document.getText(new vscode.Range(start.line, 0, last, Number.MAX_SAFE_INTEGER)).split("\n");
  });
}

export function followCommentLeader(): vscode.Disposable {
  let leader = safeLeader;
  let override: vscode.Disposable | undefined;
  const update = (): void => {
    const editor = vscode.window.activeTextEditor;
    const wanted = editor?.document.languageId === "maude" ? leaderFor(selectedLines(editor)) : safeLeader;
    if (wanted !== leader) {
      leader = wanted;
      override?.dispose();
      override = leader === safeLeader ? undefined : vscode.languages.setLanguageConfiguration("maude", { comments: { lineComment: leader, blockComment: ["***(", ")"] } });
    }
  };
  update();
  return vscode.Disposable.from(
    { dispose: () => void override?.dispose() },
    vscode.window.onDidChangeTextEditorSelection(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeTextDocument(update),
  );
}
