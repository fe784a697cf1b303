// The status bar item: the server's health, a running check, or the file's verdicts.

import * as vscode from "vscode";
import type { Properties } from "./properties";
import type { Property, Status } from "./protocol";
import type { Phase, Server } from "./server";

interface Look {
  text: string;
  tooltip: string;
  command: string | vscode.Command;
}

const trouble: Record<Exclude<Phase, "running">, Look> = {
  untrusted: { text: "$(shield) Maude", tooltip: "maudelens starts once you trust this workspace", command: "workbench.trust.manage" },
  starting: { text: "$(loading~spin) Maude", tooltip: "maudelens is starting", command: "maudelens.showLog" },
  failed: { text: "$(error) Maude: no server", tooltip: "Restart the server", command: "maudelens.restart" },
};

/** A click that was meant to stop a check may come after its end, so it must start nothing. */
const menu = { tooltip: "Show the Maude commands", command: { title: "Maude", command: "workbench.action.quickOpen", arguments: [">Maude: "] } };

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
  return { ...menu, text: parts.length === 0 ? "Maude" : `Maude: ${parts.join(", ")}` };
}

export function showStatus(server: Server, properties: Properties): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("maudelens.status", vscode.StatusBarAlignment.Left);
  item.name = "maudelens";
  let shown = "";
  const update = (): void => {
    const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find((e) => e?.document.languageId === "maude");
    const running = properties.running();
    const idle = editor && (server.phase === "running" ? summary(properties.of(editor.document.uri.toString())) : trouble[server.phase]);
    const look = running.length > 0 ? checking(running) : idle;
    if (JSON.stringify(look ?? null) === shown) {
      return;
    }
    shown = JSON.stringify(look ?? null);
    item.backgroundColor = server.phase === "failed" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    if (look) {
      Object.assign(item, look).show();
    } else {
      item.hide();
    }
  };
  update();
  return vscode.Disposable.from(
    item,
    server.onDidChangePhase(update),
    properties.onDidChange(update),
    properties.onDidProgress(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
  );
}
