// Places, from the protocol to the editor and back. Both count UTF-16 units.

import * as vscode from "vscode";
import type { Location, Move, Position, Range } from "./protocol";

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function toLocation({ uri, range }: Location): vscode.Location {
  return new vscode.Location(vscode.Uri.parse(uri), toRange(range));
}

export function fromPosition({ line, character }: vscode.Position): Position {
  return { line, character };
}

/** One spelling of a URI, since the server and the editor escape differently. */
export function canonical(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

/** What names a document, as it is after a renaming. */
export function moved<T extends { uri: string }>(thing: T, { oldUri, newUri }: Move): T {
  return canonical(thing.uri) === canonical(oldUri) ? { ...thing, uri: newUri } : thing;
}

/** The visible editors that show a document. */
export function editorsOf(uri: string): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter((editor) => editor.document.uri.toString() === canonical(uri));
}

/** The document that `reveal` opened last. Its preview tab is ours to replace. */
let revealed: string | undefined;

/** Shows a place in the editor group that has its file, or else in the first. A preview tab of the user's stays open. */
export async function reveal(location: Location, preserveFocus: boolean): Promise<void> {
  const { uri, range } = toLocation(location);
  const viewColumn = editorsOf(location.uri)[0]?.viewColumn ?? vscode.ViewColumn.One;
  const tabs = vscode.window.tabGroups.all.find((group) => group.viewColumn === viewColumn)?.tabs ?? [];
  const documentOf = ({ input }: vscode.Tab): vscode.Uri | undefined => (input instanceof vscode.TabInputText ? input.uri : undefined);
  if (!tabs.some((tab) => documentOf(tab)?.toString() === uri.toString())) {
    const [preview] = tabs.filter((tab) => tab.isPreview).map(documentOf);
    if (preview && preview.toString() !== revealed) {
      await vscode.window.showTextDocument(preview, { viewColumn, preserveFocus: true, preview: false });
    }
    revealed = uri.toString();
  }
  const selection = new vscode.Range(range.start, range.start);
  await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus, selection });
}
