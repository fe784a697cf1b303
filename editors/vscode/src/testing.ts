// Properties in the Testing view. Only a current verdict that matches the claim,
// and is not vacuous, counts as a pass.

import * as vscode from "vscode";
import { toLocation } from "./convert";
import { addCoverage, coverageDetails } from "./coverage";
import { Discovery } from "./discovery";
import { messageOf } from "./errors";
import type { Properties } from "./properties";
import type { Property, PropertyRef, Status } from "./protocol";
import type { Server } from "./server";

const finished: Status[] = ["holds", "violated", "vacuous", "unknown"];

/** VS Code keeps the results of a run through a reload, and the server does not. This key has their items. */
const restoredKey = "items with results";
const mostRestored = 2000;

export class Testing implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("maudelens", "Maude properties");
  private readonly refs = new WeakMap<vscode.TestItem, PropertyRef>();
  /** The status that the view shows for each item's id. */
  private readonly shown = new Map<string, Status | "restored">();
  /** The test run that is waiting for the check of each item's id. */
  private readonly awaited = new Map<string, vscode.TestRun>();
  /** What each file was last drawn from. */
  private readonly drawn = new Map<string, string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server, private readonly properties: Properties, private readonly memory: vscode.Memento) {
    memory.get<string[]>(restoredKey, []).forEach((id) => this.shown.set(id, "restored"));
    const discovery = new Discovery(server, properties);
    if (this.shown.size > 0) {
      void discovery.read(); // the badge counts old failures until their items are withdrawn
    }
    this.controller.resolveHandler = (item) => (item ? undefined : discovery.read());
    this.controller.refreshHandler = () => discovery.read();
    this.controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request, token) => this.run(request, token), true);
    const covering = this.controller.createRunProfile("Coverage", vscode.TestRunProfileKind.Coverage, (request, token) => this.run(request, token), true);
    covering.loadDetailedCoverage = (_, file) => Promise.resolve(coverageDetails(file));
    this.subscriptions = vscode.Disposable.from(this.controller, discovery, properties.onDidChange((uri) => this.hasNews(uri) && this.update(uri)));
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** The list changes at every keystroke, mostly in nothing that the view shows. */
  private hasNews(uri: string): boolean {
    const before = this.drawn.get(uri);
    const now = JSON.stringify(this.properties.of(uri).map(({ id, status, queued, range }) => [id, status, queued, range.start.line]));
    this.drawn.set(uri, now);
    return now !== before;
  }

  private update(uri: string): void {
    const list = this.properties.of(uri).filter((property) => property.kind !== "adhoc");
    const parsed = vscode.Uri.parse(uri);
    const file = this.controller.items.get(uri) ?? this.controller.createTestItem(uri, vscode.workspace.asRelativePath(parsed), parsed);
    file.children.forEach((item) => {
      if (!list.some((property) => property.id === this.refs.get(item)?.id)) {
        this.withdraw(item);
      }
    });
    if (list.length === 0) {
      this.controller.items.delete(uri);
      return;
    }
    // The view shows a file as passed even when some of its items have no result.
    const open = list.filter((property) => !finished.includes(property.status)).length;
    file.description = open > 0 ? `${open} of ${list.length} without a verdict` : "";
    this.controller.items.add(file);
    const pairs = list.map((property, index) => ({ property, item: this.itemFor(file, property, index) }));
    file.children.replace(pairs.map(({ item }) => item));
    pairs.forEach(({ item, property }) => this.follow(item, property));
  }

  private itemFor(file: vscode.TestItem, property: Property, index: number): vscode.TestItem {
    // The line goes in the URI: given a range, the Testing view would cover our
    // gutter mark with its own, which cannot show vacuous or unknown.
    const uri = file.uri?.with({ fragment: `L${property.range.start.line + 1}` });
    const id = `${file.id} ${property.id}`;
    const old = file.children.get(id);
    const item = old && old.uri?.fragment === uri?.fragment ? old : this.controller.createTestItem(id, property.name ?? property.label, uri);
    item.description = [
      property.kind === "refute" && "to refute", property.status === "stale" && "out of date", property.queued && "waiting", property.doubts && "in doubt",
    ].filter(Boolean).join(", ");
    item.sortText = String(index).padStart(6, "0");
    this.refs.set(item, { uri: file.id, id: property.id });
    return item;
  }

  /** Keeps an item in step with checks started elsewhere, and with edits. */
  private follow(item: vscode.TestItem, property: Property): void {
    const run = this.awaited.get(item.id);
    if (run && property.status === "running" && !property.queued) {
      run.started(item);
    }
    if (run || this.shown.get(item.id) === property.status) {
      return;
    }
    if (finished.includes(property.status)) {
      this.outsideRun(item, (run) => this.report(run, item, property));
    } else {
      this.withdraw(item);
    }
  }

  private withdraw(item: vscode.TestItem): void {
    if (this.shown.delete(item.id)) {
      this.outsideRun(item, (run) => run.skipped(item));
    }
  }

  private outsideRun(item: vscode.TestItem, record: (run: vscode.TestRun) => void): void {
    const request = new vscode.TestRunRequest([item], undefined, undefined, false, true);
    const run = this.controller.createTestRun(request, undefined, false);
    record(run);
    run.end();
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request, undefined, false);
    const excluded = new Set(request.exclude?.map((item) => item.id));
    const leaves = (item: vscode.TestItem): vscode.TestItem[] =>
      excluded.has(item.id) ? [] : this.refs.has(item) ? [item] : [...item.children].flatMap(([, child]) => leaves(child));
    const items = (request.include ?? [...this.controller.items].map(([, file]) => file)).flatMap(leaves);
    const known = new Set(this.memory.get<string[]>(restoredKey, []));
    await this.memory.update(restoredKey, [...known, ...items.map(({ id }) => id).filter((id) => !known.has(id))].slice(-mostRestored));
    // The server queues the checks within the machine's cores and memory.
    await Promise.all(items.map((item) => this.check(run, item, token)));
    if (request.profile?.kind === vscode.TestRunProfileKind.Coverage && !token.isCancellationRequested) {
      const properties = items.flatMap((item) => this.refs.get(item) ?? []);
      await this.server.execute("maudelens.coverage", { properties }, token).then(
        (coverage) => addCoverage(run, coverage),
        (error: unknown) => run.appendOutput(`The coverage was not measured: ${messageOf(error)}\r\n`),
      );
    }
    run.end();
  }

  private async check(run: vscode.TestRun, item: vscode.TestItem, token: vscode.CancellationToken): Promise<void> {
    const ref = this.refs.get(item);
    if (!ref) {
      return;
    }
    run.enqueued(item);
    this.awaited.set(item.id, run);
    this.shown.delete(item.id);
    try {
      const result = await this.server.execute("maudelens.check", ref, token);
      this.report(run, item, (await this.properties.refresh(result?.uri ?? ref.uri)).find(({ id }) => id === ref.id));
    } catch (error) {
      if (token.isCancellationRequested) {
        run.skipped(item);
      } else {
        run.errored(item, new vscode.TestMessage(messageOf(error)));
      }
    } finally {
      this.awaited.delete(item.id);
      this.update(ref.uri); // an edit may have come since the answer
    }
  }

  private report(run: vscode.TestRun, item: vscode.TestItem, property: Property | undefined): void {
    const uri = this.refs.get(item)?.uri;
    if (!uri || !property || !finished.includes(property.status)) {
      run.skipped(item);
      return;
    }
    this.shown.set(item.id, property.status);
    const text = [[property.title, property.message].filter(Boolean).join(": "), ...property.doubts ?? []].join("\n");
    run.appendOutput(`${property.label}\n${text}`.replaceAll("\n", "\r\n  ") + "\r\n");
    const { expected, actual } = property;
    const message = expected && actual ? vscode.TestMessage.diff(text, expected, actual) : new vscode.TestMessage(text);
    const duration = (property.seconds ?? 0) * 1000;
    if (property.status === "unknown" || property.status === "vacuous") {
      run.errored(item, message, duration);
    } else if (property.passed) {
      run.passed(item, duration);
    } else {
      message.location = toLocation({ uri, range: property.range });
      run.failed(item, message, duration);
    }
  }
}
