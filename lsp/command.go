package lsp

import (
	"context"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// The commands that the server executes.
const (
	commandCheck    = "maudelens.check"
	commandCheckAll = "maudelens.checkAll"
	commandCancel   = "maudelens.cancel"
	commandClear    = "maudelens.clear"
	commandRun      = "maudelens.run"
	commandReduce   = "maudelens.reduce"
	commandExplain  = "maudelens.explain"
)

// A commandHandler is a requestHandler for a command of one argument.
type commandHandler func(context.Context, *workspace, protocol.ProgressToken, []byte) (any, error)

func command[A, R any](handler func(context.Context, *workspace, protocol.ProgressToken, *A) (R, error)) commandHandler {
	return func(ctx context.Context, w *workspace, token protocol.ProgressToken, data []byte) (any, error) {
		argument, err := decode[A](data)
		if err != nil {
			return nil, err
		}
		return handler(ctx, w, token, argument)
	}
}

func cancelWork(_ context.Context, w *workspace, _ protocol.ProgressToken, ref *reference) (any, error) {
	w.server.results.cancel(w.path(ref.URI), ref.ID)
	return nil, nil
}

func clearResults(_ context.Context, w *workspace, _ protocol.ProgressToken, ref *reference) (any, error) {
	w.server.results.clear(w.path(ref.URI), ref.ID)
	return nil, nil
}

func executeCommand(ctx context.Context, w *workspace, params *protocol.ExecuteCommandParams) (any, error) {
	handler := commands[params.Command]
	if handler == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "there is no command %q", params.Command)
	}
	if len(params.Arguments) != 1 {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes one argument", params.Command)
	}
	return handler(ctx, w, params.WorkDoneToken, params.Arguments[0])
}

// inform shows the user a message.
func (s *server) inform(message string) {
	s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: protocol.MessageTypeInfo, Message: message})
}

// announce gives a client that has no lenses what a lens would say.
func (s *server) announce(title string) {
	if s.client.text.CodeLens == nil {
		s.inform(title)
	}
}

// invocation describes a command for a lens or a code action.
func invocation(title, name string, argument any) protocol.Command {
	return protocol.Command{Title: title, Command: name, Arguments: []protocol.LSPAny{raw(argument)}}
}
