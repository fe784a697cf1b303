// The status bar item: the server's health, a running check, or the file's verdicts.

import * as vscode from "vscode";
import type { Properties } from "./properties";
import type { Property, Status } from "./protocol";
import type { Phase, Server } from "./server";

interface Look {
  text: string;
  tooltip: string;
  command: string;
}

const trouble: Record<Exclude<Phase, "running">, Look> = {
  untrusted: { text: "$(shield) Maude", tooltip: "maudelens starts once you trust this workspace", command: "workbench.trust.manage" },
  starting: { text: "$(loading~spin) Maude", tooltip: "maudelens is starting", command: "maudelens.showLog" },
  failed: { text: "$(error) Maude: no server", tooltip: "Restart the server", command: "maudelens.restart" },
};

const words: [Status, string][] = [
  ["holds", "holding"], ["violated", "violated"], ["vacuous", "vacuous"],
  ["unknown", "unknown"], ["stale", "out of date"], ["unchecked", "unchecked"],
];

function checking(checks: Property[]): Look {
  const running = checks.filter((property) => !property.queued);
  const states = running.reduce((sum, property) => sum + (property.states ?? 0), 0);
  const seconds = Math.max(...running.map((property) => property.seconds ?? 0));
  const parts = [
    running.length > 0 && `${states.toLocaleString("en")} states, ${seconds.toFixed(0)} s`,
    running.length < checks.length && `${checks.length - running.length} waiting`,
  ];
  const lines = checks.map(({ label, queued }) => `${queued ? "Waiting" : "Checking"}: ${label}`);
  return { text: `$(loading~spin) Maude: ${parts.filter(Boolean).join(", ")}`, tooltip: ["Stop checking", ...lines].join("\n"), command: "maudelens.stop" };
}

function summary(list: Property[]): Look {
  const refuted = list.filter((property) => property.status === "violated" && property.passed);
  const others = list.filter((property) => !refuted.includes(property));
  const counts = words.map(([status, word]) => ({ word, count: others.filter((p) => p.status === status).length }));
  counts.splice(1, 0, { word: "refuted", count: refuted.length });
  const parts = counts.filter(({ count }) => count > 0).map(({ count, word }) => `${count} ${word}`);
  return parts.length === 0
    ? { text: "Maude", tooltip: "Check a formula", command: "maudelens.checkFormula" }
    : { text: `Maude: ${parts.join(", ")}`, tooltip: "Check all properties of the file", command: "maudelens.checkFile" };
}

export function showStatus(server: Server, properties: Properties): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("maudelens.status", vscode.StatusBarAlignment.Left);
  item.name = "maudelens";
  const update = (): void => {
    const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find((e) => e?.document.languageId === "maude");
    const running = properties.running();
    if (running.length > 0) {
      Object.assign(item, checking(running)).show();
    } else if (editor) {
      Object.assign(item, server.phase === "running" ? summary(properties.of(editor.document.uri.toString())) : trouble[server.phase]).show();
    } else {
      item.hide();
    }
    item.backgroundColor = server.phase === "failed" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
  };
  update();
  return vscode.Disposable.from(
    item,
    server.onDidChangePhase(update),
    properties.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
  );
}
