// The commands of the palette, and those that the server puts in lenses. The
// language client registers the server's own.

import * as vscode from "vscode";
import { askForCheck } from "./ask";
import { fromPosition, reveal, toRange } from "./convert";
import { debug } from "./debug";
import { messageOf } from "./errors";
import type { GraphView } from "./graphView";
import type { Inspector } from "./inspector";
import type { Output } from "./output";
import { showPlot } from "./plot";
import type { Properties } from "./properties";
import type { CheckArguments, Field, Inspection, OutlineNode, Property, PropertyRef } from "./protocol";
import type { Server } from "./server";
import { type ControlQuestion, findStrategy } from "./synthesis";
import type { TraceView } from "./traceView";

export interface Parts {
  server: Server;
  properties: Properties;
  traces: TraceView;
  graphs: GraphView;
  output: Output;
  inspector: Inspector;
}

function showError(error: unknown): void {
  void vscode.window.showErrorMessage(messageOf(error));
}

function maudeEditor(): { editor: vscode.TextEditor; uri: string } {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.languageId !== "maude") {
    throw new Error("Open a Maude file first.");
  }
  return { editor, uri: editor.document.uri.toString() };
}

/** Acts on the suitable property under the cursor, or on one that the user picks. */
async function withProperty(
  properties: Properties,
  suits: (property: Property) => boolean,
  otherwise: string,
  act: (ref: PropertyRef) => Promise<void>,
): Promise<void> {
  const { editor, uri } = maudeEditor();
  const list = (await properties.refresh(uri)).filter(suits);
  if (list.length === 0) {
    throw new Error(otherwise);
  }
  const line = editor.document.lineAt(editor.selection.active).range;
  const here = list.length === 1 ? list[0] : list.find((property) => toRange(property.range).intersection(line));
  const options = list.map(({ id, label, title }) => ({ id, label, description: title }));
  const chosen = here ?? (await vscode.window.showQuickPick(options, { placeHolder: "Which property?" }));
  if (chosen) {
    await act({ uri, id: chosen.id });
  }
}

/** The selected term, or else the property or the command under the cursor. */
async function subjectAtCursor(properties: Properties): Promise<Inspection> {
  const { editor: { document, selection }, uri } = maudeEditor();
  const line = document.lineAt(selection.active).range;
  const property = selection.isEmpty ? (await properties.refresh(uri)).find(({ range }) => toRange(range).intersection(line)) : undefined;
  return { uri, id: property?.id, term: document.getText(selection), position: fromPosition(selection.start) };
}

/** The title of an ad-hoc property has its claim, and that of an unknown one its reason. */
function newsOf({ kind, label, title, message = "" }: Property): string {
  const headline = kind === "adhoc" ? title : `${label}: ${title}`;
  return title.includes(message) ? headline : `${headline}. ${message}`;
}

async function offerToKeep(server: Server, properties: Properties, ref: PropertyRef, { status }: Property, news: string): Promise<void> {
  const asRefute = "Keep as @refute";
  const choice = await vscode.window.showInformationMessage(news, "Keep in the File", ...(status === "violated" ? [asRefute] : []));
  if (choice) {
    const { id } = await server.execute("maudelens.keep", { ...ref, refute: choice === asRefute });
    const kept = (await properties.refresh(ref.uri)).find((property) => property.id === id);
    if (kept) {
      await reveal({ uri: ref.uri, range: kept.range }, false);
    }
  }
}

export function registerCommands({ server, properties, traces, graphs, output, inspector }: Parts, memory: vscode.Memento): vscode.Disposable {
  const check = async (args: CheckArguments): Promise<void> => {
    const result = await server.execute("maudelens.check", args);
    // A check that was stopped, or has given way to a newer one, is no news.
    if (!result || result.limit === "cancelled") {
      return;
    }
    const ref = { uri: result.uri ?? args.uri, id: result.id };
    const property = (await properties.refresh(ref.uri)).find(({ id }) => id === ref.id);
    if (!property || property.status === "running") {
      return;
    }
    if (property.hasTrace) {
      await traces.open(ref);
    }
    const news = newsOf(property);
    if (property.kind === "adhoc") {
      offerToKeep(server, properties, ref, property, news).catch(showError); // the message may stay for long
    } else if (!property.hasTrace) {
      void vscode.window.showInformationMessage(news);
    }
  };
  const askCheck = async ({ ask, ...given }: CheckArguments & { ask: Field[] }): Promise<void> => {
    const args = await askForCheck(server, memory, given, ask);
    if (args) {
      await check(args);
    }
  };
  const noProperty = "This file has no property. Write an @check comment, or run “Maude: Check a Formula”.";

  const commands: Record<string, (argument: never) => unknown> = {
    showTrace: (ref: PropertyRef) => traces.open(ref),
    showGraph: (ref: PropertyRef) => graphs.open(ref),
    showOutput: ({ title, text }: { title: string; text: string }) => output.show(title, text),
    showPlot,
    askCheck,
    askControl: (question: ControlQuestion) => findStrategy(server, traces, question),

    checkAtCursor: () => withProperty(properties, () => true, noProperty, check),
    checkFile: () => server.execute("maudelens.checkAll", { uri: maudeEditor().uri }),
    checkFormula: () => {
      const { editor, uri } = maudeEditor();
      return askCheck({ uri, position: fromPosition(editor.selection.active), ask: ["initial", "formula", "strategy"] });
    },
    stop: () => server.execute("maudelens.cancel", {}),
    clearResults: () => server.execute("maudelens.clear", { uri: maudeEditor().uri }),
    openTrace: () => withProperty(properties, (p) => p.hasTrace, "No check in this file has given a trace.", (ref) => traces.open(ref)),
    openGraph: () => withProperty(properties, () => true, noProperty, (ref) => graphs.open(ref)),
    nextStep: () => traces.step(1),
    previousStep: () => traces.step(-1),
    reduceSelection: async () => {
      const { editor: { selection }, uri } = maudeEditor();
      if (selection.isEmpty) {
        throw new Error("Select a term first.");
      }
      const range = { start: fromPosition(selection.start), end: fromPosition(selection.end) };
      const result = await vscode.window.withProgress(
        { location: vscode.ProgressLocation.Notification, title: "Reducing the selection", cancellable: true },
        (_progress, token) => server.execute("maudelens.reduce", { uri, range }, token),
      );
      await output.show("reduce", result.output);
    },
    inspect: (subject: Inspection) => inspector.open(subject),
    inspectNode: (node: OutlineNode) => inspector.choose(node),
    inspectAsk: () => inspector.ask(),
    inspectSteps: () => inspector.input("steps"),
    inspectBack: () => inspector.input("back"),
    inspectRandom: () => inspector.input("random"),
    inspectWhy: () => inspector.input("why"),
    whyHere: async () => inspector.open({ ...(await subjectAtCursor(properties)), input: "why" }),
    stepHere: async () => inspector.open({ ...(await subjectAtCursor(properties)), input: "steps" }),
    traceHere: async () => inspector.open({ ...(await subjectAtCursor(properties)), input: "trace" }),
    debug: (subject: Inspection) => debug(server, subject),
    restart: () => server.restart(),
    showLog: () => server.log.show(),
  };
  return vscode.Disposable.from(...Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(`maudelens.${name}`, async (argument: unknown) => {
      try {
        await run(argument as never);
      } catch (error) {
        showError(error);
      }
    }),
  ));
}
