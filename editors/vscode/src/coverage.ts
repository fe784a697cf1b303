// What the tests of a run have used, in the editor's coverage view.

import * as vscode from "vscode";
import { toRange } from "./convert";
import type { Coverage } from "./protocol";

const details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

export function coverageDetails(file: vscode.FileCoverage): vscode.FileCoverageDetail[] {
  return details.get(file) ?? [];
}

export function addCoverage(run: vscode.TestRun, coverage: Coverage): void {
  const files = new Map<string, vscode.StatementCoverage[]>();
  for (const use of coverage.uses) {
    const statements = files.get(use.uri) ?? [];
    files.set(use.uri, statements);
    // A branch comes after its definition.
    if (use.kind === "branch") {
      statements.at(-1)?.branches.push(new vscode.BranchCoverage(use.count, toRange(use.range), use.text));
    } else {
      statements.push(new vscode.StatementCoverage(use.count, toRange(use.range)));
    }
  }
  for (const [uri, statements] of files) {
    const file = vscode.FileCoverage.fromDetails(vscode.Uri.parse(uri), statements);
    details.set(file, statements);
    run.addCoverage(file);
  }
  const lines = [`coverage: ${coverage.summary}`, ...coverage.incomplete.map((reason) => `  the counts may be too low: ${reason}`)];
  run.appendOutput(`${lines.join("\r\n")}\r\n`);
}
