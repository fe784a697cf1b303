package lsp

import (
	"maps"
	"slices"

	"go.lsp.dev/protocol"
)

// requests has every method that the server answers, besides those of its
// lifecycle, which dispatch handles.
var requests = map[string]requestHandler{
	protocol.MethodTextDocumentCompletion:           request(complete),
	protocol.MethodTextDocumentSignatureHelp:        request(signatureHelp),
	protocol.MethodTextDocumentHover:                request(hover),
	protocol.MethodTextDocumentDefinition:           request(definition),
	protocol.MethodTextDocumentDeclaration:          request(definition),
	protocol.MethodTextDocumentTypeDefinition:       request(sortDefinition),
	protocol.MethodTextDocumentImplementation:       workspaceWide(request(implementations)),
	protocol.MethodTextDocumentReferences:           workspaceWide(request(references)),
	protocol.MethodTextDocumentDocumentHighlight:    request(highlights),
	protocol.MethodTextDocumentDocumentLink:         request(links),
	protocol.MethodTextDocumentSelectionRange:       request(selectionRanges),
	protocol.MethodTextDocumentPrepareCallHierarchy: request(prepareCalls),
	protocol.MethodCallHierarchyIncomingCalls:       workspaceWide(request(incomingCalls)),
	protocol.MethodCallHierarchyOutgoingCalls:       request(outgoingCalls),
	protocol.MethodTextDocumentDocumentSymbol:       request(documentSymbols),
	protocol.MethodWorkspaceSymbol:                  workspaceWide(request(workspaceSymbols)),
	protocol.MethodTextDocumentFoldingRange:         request(foldingRanges),
	protocol.MethodTextDocumentSemanticTokensFull:   request(semanticTokens),
	protocol.MethodTextDocumentSemanticTokensRange:  request(semanticTokensInRange),
	protocol.MethodTextDocumentPrepareRename:        request(prepareRename),
	protocol.MethodTextDocumentRename:               workspaceWide(request(rename)),
	protocol.MethodTextDocumentFormatting:           request(formatDocument),
	protocol.MethodTextDocumentRangeFormatting:      request(formatRange),
	protocol.MethodTextDocumentCodeAction:           request(codeActions),
	protocol.MethodTextDocumentCodeLens:             request(fetchLenses),
	protocol.MethodTextDocumentInlayHint:            request(inlayHints),
	protocol.MethodWorkspaceExecuteCommand:          request(executeCommand),
	protocol.MethodWorkspaceWillRenameFiles:         workspaceWide(request(willRenameFiles)),

	methodProperties:                request(listProperties),
	"maudelens/workspaceProperties": workspaceWide(request(listWorkspaceProperties)),
	"maudelens/suggestions":         request(suggest),
	"maudelens/validate":            request(validate),
	"maudelens/trace":               request(fetchTrace),
	"maudelens/traceView":           request(viewTrace),
	"maudelens/anotherTrace":        request(anotherTrace),
	"maudelens/state":               request(fetchState),
	"maudelens/inspect":             request(inspectState),
	"maudelens/launch":              request(launchConfiguration),
	"maudelens/evaluate":            request(evaluate),
	"maudelens/export":              request(exportPicture),
	"maudelens/graph":               request(openGraph),
	"maudelens/expandGraph":         request(expandGraph),
}

var notifications = map[string]notificationHandler{
	protocol.MethodInitialized:                        notification(initialized),
	protocol.MethodCancelRequest:                      notification(cancelRequest),
	protocol.MethodWindowWorkDoneProgressCancel:       notification(cancelProgress),
	protocol.MethodTextDocumentDidOpen:                notification(didOpen),
	protocol.MethodTextDocumentDidChange:              notification(didChange),
	protocol.MethodTextDocumentDidClose:               notification(didClose),
	protocol.MethodWorkspaceDidChangeWatchedFiles:     notification(didChangeWatchedFiles),
	protocol.MethodWorkspaceDidChangeWorkspaceFolders: notification(didChangeFolders),
	protocol.MethodWorkspaceDidRenameFiles:            notification(didRenameFiles),
	protocol.MethodWorkspaceDidChangeConfiguration:    notification(didChangeConfiguration),

	"maudelens/closeGraph": notification(closeGraph),
}

// commands has what workspace/executeCommand executes.
var commands = map[string]commandHandler{
	commandCheck:      command(checkOne),
	commandCheckAll:   command(checkAll),
	commandCancel:     command(cancelWork),
	commandClear:      command(clearResults),
	commandRun:        command(runCommand),
	commandReduce:     command(reduceTerm),
	commandExplain:    command(explain),
	commandWhy:        command(tellAnswer),
	commandSynthesize: command(synthesize),
	commandKeep:       command(keep),
	commandKeepTest:   command(keepAsTest),
	commandCoverage:   command(coverage),
	commandApplyEdit:  command(applyEdit),
}

// hoverSections are the parts of a hover, in order.
var hoverSections = []hoverSection{hoverFiniteness, hoverDeclaration, hoverOutput}

// capabilities announces the tables above.
func capabilities(c *client) protocol.ServerCapabilities {
	on := protocol.Boolean(true)
	return protocol.ServerCapabilities{
		PositionEncoding: protocol.PositionEncodingKind(c.encoding),
		TextDocumentSync: &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental)},
		Workspace: &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: on},
			FileOperations:   &protocol.FileOperationOptions{WillRename: anyPath, DidRename: anyPath},
		},

		CompletionProvider:        completionOptions,
		SignatureHelpProvider:     signatureHelpOptions,
		HoverProvider:             on,
		DefinitionProvider:        on,
		DeclarationProvider:       on,
		TypeDefinitionProvider:    on,
		ImplementationProvider:    on,
		ReferencesProvider:        on,
		DocumentHighlightProvider: on,
		DocumentLinkProvider:      &protocol.DocumentLinkOptions{},
		SelectionRangeProvider:    on,
		CallHierarchyProvider:     on,
		DocumentSymbolProvider:    on,
		WorkspaceSymbolProvider:   on,
		FoldingRangeProvider:      on,
		SemanticTokensProvider: &protocol.SemanticTokensOptions{
			Legend: protocol.SemanticTokensLegend{TokenTypes: tokenTypes, TokenModifiers: tokenModifiers}, Range: on, Full: on,
		},
		RenameProvider:                  &protocol.RenameOptions{PrepareProvider: new(true)},
		DocumentFormattingProvider:      on,
		DocumentRangeFormattingProvider: on,
		CodeActionProvider:              on,
		CodeLensProvider:                &protocol.CodeLensOptions{},
		InlayHintProvider:               on,
		ExecuteCommandProvider: protocol.ExecuteCommandOptions{
			Commands:                slices.Sorted(maps.Keys(commands)),
			WorkDoneProgressOptions: protocol.WorkDoneProgressOptions{WorkDoneProgress: new(true)},
		},
	}
}
