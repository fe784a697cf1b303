// Asks which rules a strategy may withhold, and has the server look for one.

import * as vscode from "vscode";
import { reveal } from "./convert";
import type { PropertyRef } from "./protocol";
import type { Server } from "./server";
import type { TraceView } from "./traceView";

export type ControlQuestion = PropertyRef & { labels: string[] };

/** The last answer in each document, offered again. */
const remembered = new Map<string, string[]>();

export async function findStrategy(server: Server, traces: TraceView, { uri, id, labels }: ControlQuestion): Promise<void> {
  const earlier = remembered.get(uri);
  const chosen = await vscode.window.showQuickPick(
    labels.map((label) => ({ label, picked: earlier?.includes(label) ?? true })),
    { canPickMany: true, ignoreFocusOut: true, title: "Which rules may the strategy withhold?", placeHolder: "The others belong to the environment" },
  );
  if (!chosen) {
    return;
  }
  const control = chosen.map(({ label }) => label);
  remembered.set(uri, control);
  const result = await server.execute("maudelens.synthesize", { uri, id, control });
  if (result?.verdict === "impossible") {
    await traces.open({ uri, id });
  } else if (result?.verdict === "found") {
    await revealModule(uri, result.module ?? "");
  }
}

async function revealModule(uri: string, name: string): Promise<void> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  const offset = document.getText().lastIndexOf(`smod ${name} is`);
  if (offset >= 0) {
    const start = document.positionAt(offset);
    await reveal({ uri, range: { start, end: start } }, false);
  }
}
