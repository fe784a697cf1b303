// Package lsp is the language server. Protocol messages go in, and answers,
// diagnostics and verdicts come out; docs/protocol.md describes them.
//
// A handler takes a snapshot, asks package analysis or engine, and converts.
// What always holds:
//
//   - Notifications apply in the order sent. A request sees the workspace as it
//     was when the request arrived, and runs beside later messages.
//   - Only mapper.go knows how the client counts columns.
//   - The engine runs only in a child process, and only when the user asks. The
//     child ends when its standard input closes, so it cannot outlive the server.
//   - A result belongs to the workspace, whether or not its file is open.
//   - A result is shown as current only while the text that it depends on is
//     what was checked.
//   - A malformed message or a panic ends one request, never the server.
package lsp
