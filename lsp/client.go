package lsp

import (
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"go.uber.org/zap"
)

// The commands that a client may implement.
const (
	clientShowTrace  = "maudelens.showTrace"
	clientShowGraph  = "maudelens.showGraph"
	clientAskCheck   = "maudelens.askCheck"
	clientAskControl = "maudelens.askControl"
	clientShowOutput = "maudelens.showOutput"
)

// A client is what the editor can do.
type client struct {
	// The capabilities as sent, never nil.
	text      *protocol.TextDocumentClientCapabilities
	workspace *protocol.WorkspaceClientCapabilities

	encoding encoding
	markdown bool // in hovers
	related  bool // related information in diagnostics
	progress bool // tokens that the server creates
	actions  bool // code action literals

	commands              []string
	propertyNotifications bool
	fetchesTraces         bool     // so a result need not have them, nor a diagnostic all their steps
	settings              settings // the base that later settings apply to
}

func describeClient(params *protocol.InitializeParams, log *zap.Logger) client {
	offered := params.Capabilities
	text := orZero(offered.TextDocument)
	c := client{
		text:      text,
		workspace: orZero(offered.Workspace),
		encoding:  encodingUTF16,
		markdown:  slices.Contains(orZero(text.Hover).ContentFormat, protocol.MarkupKindMarkdown),
		related:   yes(orZero(text.PublishDiagnostics).RelatedInformation),
		progress:  yes(orZero(offered.Window).WorkDoneProgress),
		actions:   orZero(text.CodeAction).CodeActionLiteralSupport.CodeActionKind.ValueSet != nil,
		settings:  defaultSettings.with(params.InitializationOptions, log),
	}
	if slices.Contains(orZero(offered.General).PositionEncodings, protocol.PositionEncodingKindUTF8) {
		c.encoding = encodingUTF8
	}
	extensions, err := decode[struct {
		ClientCommands        []string `json:"clientCommands"`
		PropertyNotifications bool     `json:"propertyNotifications"`
		FetchesTraces         bool     `json:"fetchesTraces"`
	}](params.InitializationOptions)
	if err == nil {
		c.commands, c.propertyNotifications, c.fetchesTraces = extensions.ClientCommands, extensions.PropertyNotifications, extensions.FetchesTraces
	}
	return c
}

func (c *client) implements(command string) bool { return slices.Contains(c.commands, command) }

// orZero reads an optional part of the capabilities, where absent means empty.
func orZero[T any](optional *T) *T {
	if optional == nil {
		return new(T)
	}
	return optional
}

func yes(flag *bool) bool { return flag != nil && *flag }

func rootsOf(params *protocol.InitializeParams) []string {
	folders, _ := params.WorkspaceFolders.Get()
	if len(folders) == 0 && params.RootURI != nil { //nolint:staticcheck // older clients send only this
		folders = []protocol.WorkspaceFolder{{URI: *params.RootURI}} //nolint:staticcheck // likewise
	}
	return folderPaths(folders)
}

func folderPaths(folders []protocol.WorkspaceFolder) []string {
	var paths []string
	for _, folder := range folders {
		if path, ok := filePath(folder.URI); ok {
			paths = append(paths, path)
		}
	}
	return paths
}

// canonical gives a URI the spelling that package protocol gives it.
func canonical(text string) uri.URI {
	if parsed, err := uri.Parse(text); err == nil {
		return parsed
	}
	return uri.URI(text)
}
