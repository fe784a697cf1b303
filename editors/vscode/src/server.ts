// The life of the language server, and typed calls to it.

import * as vscode from "vscode";
import { CloseAction, ErrorAction, LanguageClient, RevealOutputChannelOn, State } from "vscode-languageclient/node";
import { findBinary } from "./binary";
import { messageOf } from "./errors";
import { LensCommands } from "./lenses";
import { createLog } from "./log";
import type { Commands, Move, PropertyList, Requests } from "./protocol";

export type Phase = "untrusted" | "starting" | "running" | "failed";

const clientCommands = ["maudelens.inspect", "maudelens.debug", "maudelens.showTrace", "maudelens.showGraph", "maudelens.askCheck", "maudelens.askControl", "maudelens.showOutput", "maudelens.showPlot", "editor.action.triggerParameterHints"];

/** The server restarts by itself, unless it has ended this often within the window. */
const crashes = { most: 3, windowMs: 180_000 };

/** The least time between two reports of progress. The status item has the figures meanwhile, and a busy window falls behind with each message. */
const reportMs = 5000;

export class Server implements vscode.Disposable {
  readonly log = createLog();
  phase: Phase = "starting";

  private readonly phaseChanged = new vscode.EventEmitter<Phase>();
  private readonly propertiesChanged = new vscode.EventEmitter<PropertyList>();
  private readonly resultsMoved = new vscode.EventEmitter<Move>();
  readonly onDidMoveResults = this.resultsMoved.event;
  readonly onDidChangePhase = this.phaseChanged.event;
  readonly onDidChangeProperties = this.propertiesChanged.event;

  private readonly lenses = new LensCommands();
  private client?: LanguageClient;
  private lastReport = 0;
  private crashTimes: number[] = [];
  private turn: Promise<void> = Promise.resolve();

  constructor(private readonly extensionPath: string) {}

  /** Starts the server, after stopping the one that runs. Calls take turns. */
  restart(): Promise<void> {
    this.turn = this.turn.then(() => this.stop()).then(() => this.start());
    return this.turn;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  request<M extends keyof Requests>(method: M, params: Requests[M][0], token?: vscode.CancellationToken): Promise<Requests[M][1]> {
    return this.send(method, params, token);
  }

  execute<C extends keyof Commands>(command: C, argument: Commands[C][0], token?: vscode.CancellationToken): Promise<Commands[C][1]> {
    return this.send("workspace/executeCommand", { command, arguments: [argument] }, token);
  }

  closeGraph(graph: string): void {
    if (this.phase === "running") {
      this.client?.sendNotification("maudelens/closeGraph", { graph }).catch((error: unknown) => this.log.warn(messageOf(error)));
    }
  }

  binary(): string {
    return findBinary({
      setting: vscode.workspace.getConfiguration("maudelens").get("path", ""),
      extension: this.extensionPath,
      workspace: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      search: process.env.PATH ?? "",
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.phaseChanged, this.propertiesChanged, this.resultsMoved, this.lenses).dispose();
  }

  private async send<R>(method: string, params: object, token?: vscode.CancellationToken): Promise<R> {
    await this.turn;
    if (this.phase === "untrusted") {
      throw new Error("maudelens runs nothing until you trust this workspace.");
    }
    if (!this.client || this.phase === "failed") {
      throw new Error("The maudelens server is not running. Run “Maude: Restart the Server”.");
    }
    // An undefined token would be sent as a second parameter.
    return token ? this.client.sendRequest<R>(method, params, token) : this.client.sendRequest<R>(method, params);
  }

  private async start(): Promise<void> {
    if (!vscode.workspace.isTrusted) {
      this.enter("untrusted");
      return;
    }
    this.enter("starting");
    this.crashTimes = [];
    try {
      const command = this.binary();
      this.log.info(`Starting ${command}`);
      this.client = this.connect(command);
      await this.client.start().catch((error: unknown) => {
        throw new Error(`${command} did not start as a maudelens server: ${messageOf(error)}`);
      });
    } catch (error) {
      void this.giveUp(messageOf(error));
    }
  }

  private connect(command: string): LanguageClient {
    const client = new LanguageClient("maudelens", "maudelens", { command, args: ["lsp"] }, {
      documentSelector: [{ language: "maude", scheme: "file" }, { language: "maude", scheme: "untitled" }],
      initializationOptions: { clientCommands, propertyNotifications: true, fetchesTraces: true },
      synchronize: { configurationSection: "maudelens" },
      middleware: {
        provideCodeLenses: async (document, token, next) => this.lenses.bind((await next(document, token)) ?? []),
        handleWorkDoneProgress: (token, params, next) => {
          const due = params.kind !== "report" || Date.now() - this.lastReport >= reportMs;
          if (due) {
            this.lastReport = params.kind === "report" ? Date.now() : 0;
            next(token, params);
          }
        },
      },
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: this.afterCrash(), handled: true }),
      },
    });
    client.onNotification("maudelens/didChangeProperties", (list: PropertyList) => this.propertiesChanged.fire(list));
    client.onNotification("maudelens/didMoveResults", (move: Move) => this.resultsMoved.fire(move));
    client.onDidChangeState(({ newState }) => {
      if (client === this.client && newState === State.Running) {
        this.enter("running");
      }
    });
    return client;
  }

  private afterCrash(): CloseAction {
    if (this.phase !== "running" && this.crashTimes.length === 0) {
      return CloseAction.DoNotRestart; // start() reports a server that never came up.
    }
    const now = Date.now();
    this.crashTimes = [...this.crashTimes.filter((time) => now - time < crashes.windowMs), now];
    if (this.crashTimes.length >= crashes.most) {
      void this.giveUp(`The maudelens server ended ${crashes.most} times in a row, so it was not restarted. Its log may say why.`);
      return CloseAction.DoNotRestart;
    }
    void vscode.window.showWarningMessage("The maudelens server ended unexpectedly and is restarting. Earlier verdicts are gone.");
    this.enter("starting");
    return CloseAction.Restart;
  }

  private async giveUp(message: string): Promise<void> {
    this.enter("failed");
    this.log.error(message);
    const choice = await vscode.window.showErrorMessage(message, "Open Setting", "Show Log", "Restart");
    if (choice === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "maudelens.path");
    } else if (choice === "Show Log") {
      this.log.show();
    } else if (choice === "Restart") {
      await this.restart();
    }
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.phaseChanged.fire(phase);
  }
}
