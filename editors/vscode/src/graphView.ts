// The state graph of one property, which the server expands on demand.

import * as vscode from "vscode";
import { moved, reveal } from "./convert";
import { messageOf } from "./errors";
import type { FromGraphView, ToGraphView } from "./messages";
import { Panel } from "./panel";
import type { Properties } from "./properties";
import type { PropertyRef } from "./protocol";
import type { Server } from "./server";

export class GraphView implements vscode.Disposable {
  private panel?: Panel<ToGraphView, FromGraphView>;
  private ref?: PropertyRef;
  /** The server's name for the open graph. */
  private graph?: string;
  /** What the states are grouped by, if anything. */
  private group = "";
  /** Whether the property was being checked when it was last heard of. */
  private checking = false;
  /** Whether it had a trace when the graph was loaded. */
  private hadTrace = false;
  private readonly subscriptions: vscode.Disposable;
  /** Cancels the requests for the open graph. */
  private work = new vscode.CancellationTokenSource();
  private readonly listener = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (this.graph && document.languageId === "maude" && contentChanges.length > 0) {
      this.panel?.post({ type: "notice", message: "A Maude file has been edited since this graph was opened, so it may be out of date." });
    }
  });

  constructor(private readonly extensionUri: vscode.Uri, private readonly server: Server, private readonly properties: Properties) {
    this.subscriptions = vscode.Disposable.from(
      this.listener,
      server.onDidMoveResults((move) => (this.ref &&= moved(this.ref, move))),
      properties.onDidChange(() => {
        const property = this.ref && properties.find(this.ref);
        // A quick check may end before it is ever seen to run.
        const gained = property?.hasTrace === true && property.status !== "running" && property.status !== "stale" && (this.checking || !this.hadTrace);
        this.checking = property?.status === "running";
        if (gained && this.panel) {
          void this.load();
        }
      }),
      vscode.window.registerWebviewPanelSerializer("maudelens.graph", {
        deserializeWebviewPanel: (panel, state: { ref: PropertyRef; group: string } | undefined) => {
          if (!state || this.panel) {
            panel.dispose();
          } else {
            ({ ref: this.ref, group: this.group } = state);
            this.createPanel(panel);
          }
          return Promise.resolve();
        },
      }),
    );
  }

  async open(ref: PropertyRef): Promise<void> {
    [this.ref, this.group] = [{ uri: ref.uri, id: ref.id }, ""];
    if (this.panel) {
      this.panel.reveal("State graph");
      await this.load();
    } else {
      this.createPanel();
    }
  }

  dispose(): void {
    this.panel?.dispose();
    this.subscriptions.dispose();
  }

  private createPanel(restored?: vscode.WebviewPanel): void {
    const closed = (): void => {
      this.panel = undefined;
      this.release();
    };
    this.panel = new Panel(this.extensionUri, "graph", "State graph", { ready: () => this.load(), receive: (message) => this.receive(message), closed }, restored);
  }

  private release(): void {
    this.work.cancel();
    this.work = new vscode.CancellationTokenSource();
    if (this.graph) {
      this.server.closeGraph(this.graph);
    }
    this.graph = undefined;
  }

  private async load(): Promise<void> {
    this.release();
    const { ref, group } = this;
    if (ref) {
      const property = this.properties.find(ref);
      this.hadTrace = property?.hasTrace === true && property.status !== "stale";
      this.panel?.post({ type: "remember", state: { ref, group } });
      this.panel?.post({ type: "notice", message: "Exploring…" });
      await this.show(async (token) => {
        const graph = await this.server.request("maudelens/graph", { ...ref, ...(group && { group: group.split("&&").map((term) => term.trim()) }) }, token);
        if (token.isCancellationRequested) {
          this.server.closeGraph(graph.graph);
        } else {
          this.graph = graph.graph;
        }
        return { type: "graph", graph, group };
      });
    }
  }

  /** Posts the outcome of a request, unless its graph was closed meanwhile. */
  private async show(ask: (token: vscode.CancellationToken) => Promise<ToGraphView>): Promise<void> {
    const { token } = this.work;
    const message = await ask(token).catch((error: unknown): ToGraphView => ({ type: "notice", message: messageOf(error) }));
    if (!token.isCancellationRequested) {
      this.panel?.post(message);
    }
  }

  private async receive(message: FromGraphView): Promise<void> {
    const graph = this.graph;
    if (message.type === "open") {
      await reveal(message.location, false);
    } else if (message.type === "reload") {
      await this.load();
    } else if (message.type === "group") {
      this.group = message.term;
      await this.load();
    } else if (message.type === "inspect") {
      await vscode.commands.executeCommand("maudelens.inspect", { ...this.ref, graph, node: message.node, input: message.input });
    } else if (graph) {
      await this.show(async (token) => ({
        type: "part",
        part: await this.server.request("maudelens/expandGraph", { graph, nodes: message.nodes }, token),
      }));
    }
  }
}
