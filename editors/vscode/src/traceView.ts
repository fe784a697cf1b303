// The trace that the user is reading: its panel, its current step and its columns.

import * as vscode from "vscode";
import { canonical, reveal } from "./convert";
import { messageOf } from "./errors";
import { StepHighlight } from "./highlight";
import type { Column, FromTraceView, ToTraceView } from "./messages";
import { Panel } from "./panel";
import type { Properties } from "./properties";
import type { Property, PropertyRef, Trace } from "./protocol";
import type { Server } from "./server";

const titles: Record<Trace["kind"], string> = { counterexample: "Counterexample", witness: "Witness", path: "Path" };

/** Says why the view shows no trace, or one that is not to be trusted. */
function noticeFor(property: Property | undefined, trace: Trace | null): string {
  if (!property) {
    return "This property has been changed or removed.";
  }
  if (property.status === "running") {
    return "The property is being checked again.";
  }
  if (trace) {
    return trace.stale ? "Out of date: the specification has changed since this trace was found." : "";
  }
  return property.status === "unchecked" ? "The property has not been checked." : `There is no trace: ${property.title}`;
}

export class TraceView implements vscode.Disposable {
  private panel?: Panel<ToTraceView, FromTraceView>;
  private ref?: PropertyRef;
  private trace: Trace | null = null;
  private columns: Column[] = [];
  private selected = 0;
  /** The status that the trace was loaded under. */
  private status?: string;
  /** Counts loads, so that a slow answer cannot replace a newer one. */
  private loads = 0;
  private readonly highlight = new StepHighlight();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly extensionUri: vscode.Uri, private readonly server: Server, private readonly properties: Properties) {
    const reload = (): void => void this.load().catch((error: unknown) => server.log.warn(messageOf(error)));
    this.subscriptions = vscode.Disposable.from(
      this.highlight,
      properties.onDidChange((uri) => {
        this.followKept();
        const status = this.ref && properties.find(this.ref)?.status;
        if (this.ref && uri === canonical(this.ref.uri) && !(status === "running" && this.status === "running")) {
          reload();
        }
      }),
    );
  }

  async open(ref: PropertyRef): Promise<void> {
    if (ref.id !== this.ref?.id || canonical(ref.uri) !== canonical(this.ref.uri)) {
      this.trace = null;
      this.columns = [];
      this.selected = 0;
    }
    this.ref = ref;
    this.panel ??= new Panel(this.extensionUri, "trace", "Trace", {
      ready: () => this.load(),
      receive: (message) => this.receive(message),
      closed: () => this.close(),
    });
    await this.properties.refresh(ref.uri);
    await this.load();
    this.panel?.reveal(titles[this.trace?.kind ?? "counterexample"]);
    await vscode.commands.executeCommand("setContext", "maudelens.tracing", true);
    await this.highlight.scroll();
  }

  /** Moves one step. The step after the last is the first of the loop. */
  async step(direction: 1 | -1): Promise<void> {
    if (this.trace) {
      const { steps, loopStart } = this.trace;
      const next = Math.max(0, this.selected + direction);
      const index = next < steps.length ? next : loopStart >= 0 ? loopStart : this.selected;
      this.panel?.post({ type: "select", index });
      await this.select(index);
    }
  }

  dispose(): void {
    this.panel?.dispose();
    this.subscriptions.dispose();
  }

  /** A check that is kept in the file takes its trace to a new id. */
  private followKept(): void {
    const { ref, trace, properties } = this;
    const heir = ref && !properties.find(ref) && properties.of(ref.uri).find(({ label, hasTrace }) => hasTrace && label === trace?.label);
    if (heir) {
      this.ref = { uri: ref.uri, id: heir.id };
    }
  }

  private close(): void {
    this.panel = this.ref = undefined;
    this.trace = null;
    this.loads++;
    this.highlight.show(undefined);
    void vscode.commands.executeCommand("setContext", "maudelens.tracing", false);
  }

  private async load(): Promise<void> {
    const ref = this.ref;
    if (!ref) {
      return;
    }
    const load = ++this.loads;
    const property = this.properties.find(ref);
    const changed = property?.status !== this.status;
    this.status = property?.status;
    const trace = property?.hasTrace ? await this.server.request("maudelens/trace", ref) : null;
    if (load !== this.loads) {
      return;
    }
    this.trace = trace;
    this.selected = Math.max(0, Math.min(this.selected, (trace?.steps.length ?? Infinity) - 1));
    // A new check may have found other states, so the columns' values start afresh.
    const outdated = changed && !trace?.stale ? this.columns.map((column) => column.term) : [];
    this.columns = this.columns.map((column) => (outdated.includes(column.term) ? { ...column, values: [] } : column));
    this.publish();
    for (const term of trace ? outdated : []) {
      await this.evaluate(term);
    }
  }

  private publish(): void {
    const notice = noticeFor(this.ref && this.properties.find(this.ref), this.trace);
    this.panel?.post({ type: "trace", trace: this.trace, columns: this.columns, selected: this.selected, notice });
    this.highlight.show(this.trace?.steps[this.selected]);
  }

  private async select(index: number): Promise<void> {
    this.selected = index;
    this.highlight.show(this.trace?.steps[index]);
    await this.highlight.scroll();
  }

  private async evaluate(term: string): Promise<void> {
    const { ref, status } = this;
    if (!ref) {
      return;
    }
    try {
      const { values } = await vscode.window.withProgress(
        { location: vscode.ProgressLocation.Notification, title: `Evaluating ${term}`, cancellable: true },
        (_progress, token) => this.server.request("maudelens/evaluate", { ...ref, term }, token),
      );
      if (ref === this.ref && status === this.status) {
        const at = this.columns.findIndex((column) => column.term === term);
        this.columns[at < 0 ? this.columns.length : at] = { term, values };
        this.publish();
      }
    } catch (error) {
      this.panel?.post({ type: "problem", message: messageOf(error) });
    }
  }

  private async receive(message: FromTraceView): Promise<void> {
    switch (message.type) {
      case "select":
        return this.select(message.index);
      case "open":
        return reveal(message.location, false);
      case "copy":
        await vscode.env.clipboard.writeText(message.text);
        vscode.window.setStatusBarMessage("Copied", 2000);
        return;
      case "addColumn":
        return this.evaluate(message.term);
      case "removeColumn":
        this.columns = this.columns.filter((column) => column.term !== message.term);
        return this.publish();
      case "checkAgain":
        if (this.ref) {
          await this.server.execute("maudelens.check", this.ref);
        }
    }
  }
}
