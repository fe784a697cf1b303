// The debugger: the same binary as the server, speaking the Debug Adapter Protocol.
import * as vscode from "vscode";

import type { Inspection } from "./protocol";
import type { Server } from "./server";

const type = "maudelens";

export function registerDebugger(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(type, {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(server.binary(), ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider(type, {
      // With no launch file, F5 debugs what is under the cursor.
      resolveDebugConfiguration(_folder, configuration) {
        const editor = vscode.window.activeTextEditor;
        if (configuration.request || editor?.document.languageId !== "maude") {
          return configuration;
        }
        return { type, request: "launch", name: "Maude", program: editor.document.uri.fsPath, line: editor.selection.active.line + 1 };
      },
    }),
  );
}

/** Debugs a command or the trace of a property, as they are in the editor. */
export async function debug(server: Server, subject: Inspection): Promise<void> {
  const configuration = await server.request("maudelens/launch", subject);
  if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(subject.uri)), configuration, { suppressSaveBeforeStart: true })) {
    // VS Code opens the view by itself only at a breakpoint, and this stops on entry.
    await vscode.commands.executeCommand("workbench.view.debug");
  }
}
