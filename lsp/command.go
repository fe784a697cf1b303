package lsp

import (
	"context"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// The commands that the server executes.
const (
	commandCheck     = "maudelens.check"
	commandCheckAll  = "maudelens.checkAll"
	commandCancel    = "maudelens.cancel"
	commandClear     = "maudelens.clear"
	commandRun       = "maudelens.run"
	commandReduce    = "maudelens.reduce"
	commandExplain   = "maudelens.explain"
	commandWhy       = "maudelens.why"
	commandKeep      = "maudelens.keep"
	commandApplyEdit = "maudelens.applyEdit"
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
	switch {
	case ref.URI == "":
		w.server.tasks.cancel("")
	case ref.ID == "":
		w.server.tasks.cancel(w.path(ref.URI))
	default:
		w.server.results.cancel(w.path(ref.URI), ref.ID)
	}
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
	argument := slices.Clone(params.Arguments[0])
	if options, err := decode[struct {
		Background bool `json:"background"`
	}](argument); err != nil || !options.Background {
		return handler(ctx, w, params.WorkDoneToken, argument)
	}
	s := w.server
	s.spawn(params.Command, func() {
		// The request's token and context end with its answer.
		if _, err := handler(s.ctx, w, nil, argument); err != nil && s.ctx.Err() == nil {
			s.show(protocol.MessageTypeError, err.Error())
		}
	})
	return nil, nil
}

// inBackground makes a command of the server's answer at once, and tell its result in a message.
func inBackground(command protocol.Command) protocol.Command {
	var argument map[string]protocol.LSPAny
	if commands[command.Command] != nil && protocol.Unmarshal(command.Arguments[0], &argument) == nil {
		argument["background"] = raw(true)
		return invocation(command.Title, command.Command, argument)
	}
	return command
}

// show shows the user a message.
func (s *server) show(kind protocol.MessageType, message string) {
	s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: kind, Message: message})
}

func (s *server) inform(message string) { s.show(protocol.MessageTypeInfo, message) }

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
