// Bundles the extension and its webviews into dist/, and the trace viewer into the HTML page of `maudelens check`.

import { buildSync } from "esbuild";
import { pageBundle } from "./page";

const common = { bundle: true, minify: true, outdir: "dist", target: "es2022", logLevel: "warning" } as const;

buildSync({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
buildSync({ ...common, entryPoints: ["webview/trace.ts", "webview/graph.ts", "webview/views.css"], platform: "browser" });
buildSync(pageBundle);
