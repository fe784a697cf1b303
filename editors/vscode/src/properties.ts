// What the server last said about each document's properties.

import * as vscode from "vscode";
import { canonical } from "./convert";
import type { Property, PropertyList, PropertyRef } from "./protocol";
import type { Server } from "./server";

export class Properties implements vscode.Disposable {
  private readonly byUri = new Map<string, Property[]>();
  /** Counts the notifications, and has the number of each document's last. */
  private news = 0;
  private readonly lastNews = new Map<string, number>();
  /** Each list that this server has given, without the progress of its checks. */
  private readonly outlines = new Map<string, string>();
  /** The documents that had properties under an earlier server. */
  private readonly forgotten = new Set<string>();
  private readonly changed = new vscode.EventEmitter<string>();
  private readonly progressed = new vscode.EventEmitter<void>();
  private readonly subscriptions: vscode.Disposable;

  /** Fires with the canonical URI of a document whose properties have changed. */
  readonly onDidChange = this.changed.event;
  /** Fires when only the figures of running checks have changed. */
  readonly onDidProgress = this.progressed.event;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      this.progressed,
      server.onDidChangeProperties((list) => {
        this.lastNews.set(canonical(list.uri), ++this.news);
        this.store(list);
      }),
      server.onDidChangePhase((phase) => (phase === "running" ? this.recover() : this.forget())),
    );
  }

  /** The documents that have properties. */
  uris(): string[] {
    return [...this.byUri.keys()];
  }

  /** Whether the server that runs has said which properties a document has. */
  knows(uri: string): boolean {
    return this.outlines.has(canonical(uri));
  }

  of(uri: string): Property[] {
    return this.byUri.get(canonical(uri)) ?? [];
  }

  find(ref: PropertyRef): Property | undefined {
    return this.of(ref.uri).find((property) => property.id === ref.id);
  }

  /** The running checks of all documents. */
  running(): (Property & PropertyRef)[] {
    return [...this.byUri].flatMap(([uri, list]) => list.filter((p) => p.status === "running").map((p) => ({ ...p, uri })));
  }

  /** Asks for a document's properties, and returns the answer. */
  async refresh(uri: string): Promise<Property[]> {
    const asked = this.news;
    const list = await this.server.request("maudelens/properties", { uri });
    this.storeAnswer(list, asked);
    return list.properties;
  }

  /** Asks for the properties of every file in the workspace, and drops those of files that have gone. */
  async refreshAll(): Promise<void> {
    const asked = this.news;
    const lists = await this.server.request("maudelens/workspaceProperties", {});
    lists.forEach((list) => this.storeAnswer(list, asked));
    // The others may be unsaved, or lie outside the workspace.
    const listed = new Set(lists.map(({ uri }) => canonical(uri)));
    for (const uri of this.uris().filter((known) => !listed.has(known))) {
      await this.refreshOrDrop(uri);
    }
  }

  /** Like `refresh`, but a document that cannot be read has no properties. */
  async refreshOrDrop(uri: string): Promise<void> {
    await this.refresh(uri).catch(() => this.server.phase === "running" && this.store({ uri, properties: [] }));
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Verdicts live in the server, so none outlasts it. */
  private forget(): void {
    this.uris().forEach((uri) => this.forgotten.add(uri));
    this.byUri.clear();
    this.outlines.clear();
    this.forgotten.forEach((uri) => this.changed.fire(uri));
  }

  /** A new server speaks by itself only of the documents that are open. */
  private recover(): void {
    this.forgotten.forEach((uri) => void this.refreshOrDrop(uri));
    this.forgotten.clear();
  }

  /** A notification that overtook an answer may be the newer, and another follows if it is not. */
  private storeAnswer(list: PropertyList, asked: number): void {
    if ((this.lastNews.get(canonical(list.uri)) ?? 0) <= asked) {
      this.store(list);
    }
  }

  private store({ uri: spelled, version, properties }: PropertyList): void {
    const uri = canonical(spelled);
    if (properties.length > 0) {
      this.byUri.set(uri, properties);
    } else {
      this.byUri.delete(uri);
    }
    const outline = JSON.stringify([version, properties.map((p) => (p.status === "running" ? [p.id, p.range, p.queued] : p))]);
    if (outline === this.outlines.get(uri)) {
      this.progressed.fire();
    } else {
      this.outlines.set(uri, outline);
      this.changed.fire(uri);
    }
  }
}
