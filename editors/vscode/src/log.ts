// Makes `maudelens.trace.server` log messages by itself. The language client traces
// only while its channel's level is Trace, which an extension cannot set.

import * as vscode from "vscode";

/** A view of the log whose level follows the setting, and which writes traces at a level that shows. */
export function traceChannel(log: vscode.LogOutputChannel): vscode.LogOutputChannel {
  const level = (): vscode.LogLevel =>
    vscode.workspace.getConfiguration("maudelens").get<string>("trace.server", "off") === "off" ? log.logLevel : vscode.LogLevel.Trace;
  const onDidChangeLogLevel: vscode.Event<vscode.LogLevel> = (listener) => vscode.Disposable.from(
    log.onDidChangeLogLevel(() => void listener(level())),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("maudelens.trace.server") && void listener(level())),
  );
  return Object.create(log, {
    logLevel: { get: level },
    onDidChangeLogLevel: { value: onDidChangeLogLevel },
    trace: { value: (message: string) => log.info(message) },
  }) as vscode.LogOutputChannel;
}
