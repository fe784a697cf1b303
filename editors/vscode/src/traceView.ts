// The trace that the user is reading: its panel, its current step and its columns.

import * as vscode from "vscode";
import { canonical, moved, reveal } from "./convert";
import { messageOf } from "./errors";
import { StepHighlight } from "./highlight";
import type { Choices, FromTraceView, ToTraceView } from "./messages";
import { unpack } from "./packed";
import { Panel } from "./panel";
import type { Properties } from "./properties";
import type { CheckArguments, PropertyRef, TraceRef, TraceView as Trace } from "./protocol";
import type { Server } from "./server";
import type { Body, Column, View } from "./structure";
import { noticeFor } from "./traceNotice";
import { traceText } from "./traceText";

/** What outlasts a reload of the window. The trace itself lives in the server, and does not. */
interface Remembered {
  ref: PropertyRef;
  asked?: CheckArguments;
  choices: Choices;
  terms: string[];
  seconds?: number;
}

/** After a reload, a check that took longer than this waits to be asked for. */
const quickSeconds = 5;

export class TraceView implements vscode.Disposable {
  private panel?: Panel<ToTraceView, FromTraceView>;
  private ref?: PropertyRef;
  /** What checks the property again, if it is in no file. */
  private asked?: CheckArguments;
  private trace: Trace | null = null;
  /** The steps of the trace, which may be many megabytes, so they are fetched and posted once. */
  private steps?: { version: string; body: Body; view: View; posted?: boolean };
  private fetching: Promise<unknown> = Promise.resolve();
  private columns: Column[] = [];
  private choices: Choices = { selected: 0, pins: [] };
  /** Which of the property's traces is shown. */
  private number = 0;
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
      vscode.window.registerWebviewPanelSerializer("maudelens.trace", { deserializeWebviewPanel: (panel, state: Remembered | undefined) => this.restore(panel, state) }),
      server.onDidMoveResults((move) => {
        this.ref &&= moved(this.ref, move);
        this.asked &&= moved(this.asked, move);
        this.remember();
        if (this.ref?.uri === move.newUri) {
          void properties.refreshOrDrop(move.newUri).then(reload);
        }
      }),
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
      this.asked = undefined;
      this.columns = [];
      this.choices = { selected: 0, pins: [] };
      this.number = 0;
    }
    this.ref = { uri: ref.uri, id: ref.id };
    this.panel ??= this.createPanel();
    await this.properties.refresh(ref.uri);
    await this.load();
    this.panel?.reveal(this.trace?.title ?? "Counterexample");
    await vscode.commands.executeCommand("setContext", "maudelens.tracing", true);
    await this.highlight.scroll();
  }

  step(distance: 1 | -1): void {
    this.panel?.post({ type: "move", distance });
  }

  dispose(): void {
    this.panel?.dispose();
    this.subscriptions.dispose();
  }

  private createPanel(restored?: vscode.WebviewPanel): Panel<ToTraceView, FromTraceView> {
    return new Panel(this.extensionUri, "trace", "Trace", { ready: () => this.refill(), receive: (message) => this.receive(message), closed: () => this.close() }, restored);
  }

  private refill(): Promise<void> {
    if (this.steps) {
      this.steps.posted = false;
    }
    return this.load();
  }

  private async restore(panel: vscode.WebviewPanel, state: Remembered | undefined): Promise<void> {
    if (!state || this.panel) {
      panel.dispose();
      return;
    }
    ({ ref: this.ref, asked: this.asked, choices: this.choices } = state);
    this.columns = state.terms.map((term) => ({ term, values: [] }));
    this.panel = this.createPanel(panel);
    await vscode.commands.executeCommand("setContext", "maudelens.tracing", true);
    const check = async (): Promise<void> => {
      await this.properties.refreshOrDrop(state.ref.uri);
      if ((state.asked || this.properties.find(state.ref)?.status === "unchecked") && (state.seconds ?? Infinity) < quickSeconds) {
        await this.checkAgain(state.ref);
      }
    };
    check().catch((error: unknown) => this.panel?.post({ type: "problem", message: messageOf(error) }));
  }

  private async checkAgain({ uri, id }: PropertyRef): Promise<void> {
    await this.server.execute("maudelens.check", this.properties.find({ uri, id }) ? { uri, id } : (this.asked ?? { uri, id }));
  }

  private get traceRef(): TraceRef | undefined {
    return this.ref && { ...this.ref, trace: this.number };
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
    this.panel = this.ref = this.steps = undefined;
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
    this.asked = property ? property.arguments : this.asked;
    this.status = property?.status;
    const trace = property?.hasTrace ? await this.fetch({ ...ref, trace: this.number }) : null;
    if (load !== this.loads) {
      return;
    }
    if (!trace && this.number > 0) {
      return this.showTrace(0); // A new check has none of the further counterexamples.
    }
    const changed = trace?.version !== this.trace?.version;
    this.trace = trace;
    // A new check may have found other states, so the columns' values start afresh.
    this.columns = changed ? this.columns.map(({ term }) => ({ term, values: [] })) : this.columns;
    const outdated = trace?.stale ? [] : this.columns.filter(({ values }) => values.length === 0).map(({ term }) => term);
    this.publish();
    for (const term of trace ? outdated : []) {
      await this.evaluate(term);
    }
  }

  /** Fetches take turns, so that each can use the steps of the one before. */
  private fetch(ref: TraceRef): Promise<Trace | null> {
    const fetched = this.fetching.then(async () => {
      const answer = await this.server.request("maudelens/traceView", { ...ref, form: "packed", known: this.steps?.version });
      if (!answer) {
        return null;
      }
      const { packed, chart, columns, ...trace } = answer;
      if (packed && this.panel) {
        this.steps = { version: trace.version, body: { packed, chart, columns }, view: unpack({ ...answer, packed }) };
      }
      return trace;
    });
    this.fetching = fetched.catch(() => undefined);
    return fetched;
  }

  private publish(): void {
    const property = this.ref && this.properties.find(this.ref);
    const notice = noticeFor({ property, listed: this.properties.knows(this.ref?.uri ?? ""), asked: this.asked !== undefined, trace: this.trace });
    const { steps } = this;
    const body = this.trace && steps && !steps.posted ? steps.body : undefined;
    if (steps && body) {
      steps.posted = true;
    }
    this.panel?.post({ type: "trace", trace: this.trace, body, columns: this.columns, choices: this.choices, ...notice });
    this.mark();
  }

  private mark(): void {
    const { trace, choices: { selected, leaves } } = this;
    const step = leaves === false || !trace ? undefined : this.steps?.view.steps.at(selected);
    const site = (number = 0): Trace["sites"][number] | undefined => trace?.sites[number - 1];
    this.highlight.show(step && { number: selected + 1, bindings: step.bindings ?? [], rule: site(step.rule) ?? undefined, strategy: site(step.strategy) ?? undefined });
  }

  private remember(): void {
    const { ref, asked, choices, columns } = this;
    if (ref && this.trace) {
      const state: Remembered = { ref, asked, choices, terms: columns.map(({ term }) => term), seconds: this.properties.find(ref)?.seconds };
      this.panel?.post({ type: "remember", state });
    }
  }

  private async choose(choices: Choices): Promise<void> {
    const moved = choices.selected !== this.choices.selected;
    this.choices = choices;
    this.mark();
    this.remember();
    if (moved) {
      await this.highlight.scroll();
    }
  }

  private async showTrace(number: number): Promise<void> {
    this.number = number;
    this.choices = { ...this.choices, selected: 0, unfolded: false };
    this.columns = this.columns.map(({ term }) => ({ term, values: [] }));
    await this.load();
    this.panel?.rename(this.trace?.title ?? "Counterexample");
  }

  /** Runs a request that may take long, and shows its failure in the panel. */
  private async slowly(title: string, work: (token: vscode.CancellationToken) => Promise<void>): Promise<void> {
    try {
      await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title, cancellable: true }, (_progress, token) => work(token));
    } catch (error) {
      this.panel?.post({ type: "problem", message: messageOf(error) });
    }
  }

  private evaluate(term: string): Promise<void> {
    const { ref, status, number } = this;
    return this.slowly(`Evaluating ${term}`, async (token) => {
      const answer = ref && (await this.server.request("maudelens/evaluate", { ...ref, trace: number, term }, token));
      if (answer && ref === this.ref && status === this.status && number === this.number) {
        const at = this.columns.findIndex((column) => column.term === term);
        this.columns[at < 0 ? this.columns.length : at] = { term, values: answer.values };
        this.panel?.post({ type: "columns", columns: this.columns });
      }
    });
  }

  /** The term of the selected state. */
  private async state(ref: TraceRef): Promise<string> {
    return (await this.server.request("maudelens/state", { ...ref, step: this.choices.selected })).term;
  }

  private async copyTrace(ref: TraceRef): Promise<void> {
    const pinned = await Promise.all(this.choices.pins.map(async (place) => {
      const { values } = await this.server.request("maudelens/evaluate", { ...ref, place }).catch(() => ({ values: [] }));
      return { term: place, values };
    }));
    const trace = await this.server.request("maudelens/trace", ref);
    if (trace) {
      await copy(traceText(trace, [...pinned, ...(this.steps?.body.columns ?? []), ...this.columns]));
    }
  }

  private async receive(message: FromTraceView): Promise<void> {
    const ref = this.traceRef;
    if (!ref) {
      return;
    }
    switch (message.type) {
      case "choices":
        return this.choose(message.choices);
      case "open":
        return reveal(message.location, false);
      case "copyState":
        return copy(await this.state(ref));
      case "inspect":
        return vscode.commands.executeCommand("maudelens.inspect", { ...ref, step: this.choices.selected, input: message.input });
      case "copyTrace":
        return this.copyTrace(ref);
      case "addColumn":
        return this.evaluate(message.term);
      case "removeColumn":
        this.columns = this.columns.filter((column) => column.term !== message.term);
        return this.panel?.post({ type: "columns", columns: this.columns });
      case "showTrace":
        return this.showTrace(message.trace);
      case "another":
        return this.slowly("Looking for another counterexample", async (token) => {
          await this.showTrace((await this.server.request("maudelens/anotherTrace", { uri: ref.uri, id: ref.id }, token)).trace);
        });
      case "checkAgain":
        await this.checkAgain(ref);
    }
  }
}

async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage("Copied", 2000);
}
