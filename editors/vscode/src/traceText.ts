import type { Trace } from "./protocol";
import type { Column } from "./structure";

/** A trace as plain text. Each state is on a line of its own, and the rest is in Maude comments. */
export function traceText(trace: Trace, columns: Column[]): string {
  const lines = [`*** ${trace.kind} for ${trace.label}`, `*** ${trace.explanation}`];
  if (trace.stale) {
    lines.push("*** out of date: the specification has changed since");
  }
  trace.steps.forEach((step, index) => {
    if (index === trace.loopStart) {
      lines.push("*** the loop starts here");
    }
    lines.push(step.term);
    const values = [...trace.propositions.map((name, i) => `${name} = ${step.values[i]}`), ...columns.map(({ term, values }) => `${term} = ${values[index] ?? ""}`)];
    lines.push(...values.map((value) => `  --- ${value}`));
    if (step.label !== "") {
      lines.push(`  --- step ${index + 1}: ${step.label}`);
    }
  });
  if (trace.loopStart >= 0) {
    lines.push(`*** back to step ${trace.loopStart + 1}`);
  }
  return lines.join("\n") + "\n";
}
