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
  private readonly changed = new vscode.EventEmitter<string>();
  private readonly subscriptions: vscode.Disposable;

  /** Fires with the canonical URI of a document whose properties have changed. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      server.onDidChangeProperties((list) => {
        this.lastNews.set(canonical(list.uri), ++this.news);
        this.store(list);
      }),
      // Verdicts live in the server, so none outlasts it.
      server.onDidChangePhase((phase) => {
        if (phase !== "running") {
          this.uris().forEach((uri) => this.store({ uri, properties: [] }));
        }
      }),
    );
  }

  /** The documents that have properties. */
  uris(): string[] {
    return [...this.byUri.keys()];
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
      await this.refresh(uri).catch(() => this.store({ uri, properties: [] }));
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** A notification that overtook an answer may be the newer, and another follows if it is not. */
  private storeAnswer(list: PropertyList, asked: number): void {
    if ((this.lastNews.get(canonical(list.uri)) ?? 0) <= asked) {
      this.store(list);
    }
  }

  private store(list: PropertyList): void {
    if (list.properties.length > 0) {
      this.byUri.set(canonical(list.uri), list.properties);
    } else {
      this.byUri.delete(canonical(list.uri));
    }
    this.changed.fire(canonical(list.uri));
  }
}
