/** The Go program embeds these two files, so they are committed, and a test checks that they are current. */
export const pageBundle = {
  entryPoints: ["webview/page.ts", "webview/page.css"],
  outdir: "../../internal/page",
  bundle: true,
  minify: true,
  target: "es2022",
  banner: { js: "// Generated from editors/vscode/webview by `npm run build`.", css: "/* Generated from editors/vscode/webview by `npm run build`. */" },
};
