package lsp

import (
	"context"
	"errors"
	"fmt"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"
)

// A requestHandler runs beside other messages, with the workspace as it was when
// the request arrived.
type requestHandler func(context.Context, *workspace, []byte) (any, error)

func request[P, R any](handler func(context.Context, *workspace, *P) (R, error)) requestHandler {
	return func(ctx context.Context, w *workspace, data []byte) (any, error) {
		params, err := decode[P](data)
		if err != nil {
			return nil, err
		}
		return handler(ctx, w, params)
	}
}

// A notificationHandler must not wait for the client or for analysis, since no
// later message is read until it returns.
type notificationHandler func(*server, []byte) error

func notification[P any](handler func(*server, *P)) notificationHandler {
	return func(s *server, data []byte) error {
		params, err := decode[P](data)
		if err == nil {
			handler(s, params)
		}
		return err
	}
}

func decode[P any](data []byte) (*P, error) {
	params := new(P)
	if len(data) == 0 {
		return params, nil
	}
	if err := protocol.Unmarshal(data, params); err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "invalid parameters: %v", err)
	}
	return params, nil
}

// codeRequestFailed is LSP's code for a valid request that cannot be met.
const codeRequestFailed jsonrpc2.Code = -32803

// dispatch handles one message. It never returns an error for a notification,
// which would end the connection.
func (s *server) dispatch(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, s.internalError(request.Method(), cause)
		}
		if err != nil && !request.IsCall() {
			s.log.Warn("notification ignored", zap.String("method", request.Method()), zap.Error(err))
			err = nil
		}
	}()
	method := request.Method()
	switch {
	case method == protocol.MethodExit:
		s.stop()
		return nil, nil
	case method == protocol.MethodInitialize && request.IsCall():
		return s.initialize(request.Params())
	case s.phase.Load() == starting:
		return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.phase.Load() == shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has shut down")
	case method == protocol.MethodShutdown:
		s.phase.Store(shutDown)
		s.tasks.cancel("")
		return nil, nil
	case request.IsCall():
		return s.answer(ctx, request)
	case notifications[method] != nil:
		return nil, notifications[method](s, request.Params())
	}
	return nil, nil
}

func (s *server) answer(reading context.Context, request *jsonrpc2.Request) (any, error) {
	handler := requests[request.Method()]
	if handler == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "there is no method %q", request.Method())
	}
	// jsonrpc2 recycles its own context, which is then unsafe to derive from.
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	s.pending.Store(request.ID(), cancel)
	defer s.pending.Delete(request.ID())

	w := s.workspace()
	jsonrpc2.Async(reading)
	result, err := handler(ctx, w, request.Params())
	var coded *jsonrpc2.Error
	switch {
	case err == nil:
		return result, nil
	case ctx.Err() != nil:
		return nil, protocol.ErrRequestCancelled
	case errors.As(err, &coded):
		return nil, err
	}
	return nil, jsonrpc2.NewError(codeRequestFailed, err.Error())
}

func cancelRequest(s *server, params *protocol.CancelParams) {
	var id jsonrpc2.ID
	switch sent := params.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(sent))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(sent))
	}
	if cancel, ok := s.pending.Load(id); ok {
		cancel.(context.CancelFunc)()
	}
}

// internalError logs a panic, from the deferred function that recovered it.
func (s *server) internalError(during string, cause any) error {
	s.log.Error("panic", zap.String("during", during), zap.String("cause", fmt.Sprint(cause)), zap.Stack("stack"))
	return jsonrpc2.Errorf(jsonrpc2.InternalError, "internal error in %s: %v", during, cause)
}

// spawn runs background work, where a panic is only logged.
func (s *server) spawn(name string, work func()) {
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				_ = s.internalError(name, cause) // there is nobody to answer
			}
		}()
		work()
	}()
}

func (s *server) notify(method string, params any) {
	if err := s.conn.Notify(s.ctx, method, params); err != nil && s.ctx.Err() == nil {
		s.log.Warn("cannot notify the client", zap.String("method", method), zap.Error(err))
	}
}

// call sends a request to the client, and reports whether it succeeded.
func (s *server) call(ctx context.Context, method string, params, result any) bool {
	err := protocol.Call(ctx, s.conn, method, params, result)
	if err != nil && ctx.Err() == nil {
		s.log.Warn("the client refused a request", zap.String("method", method), zap.Error(err))
	}
	return err == nil
}

// workspaceWide lists the files afresh for a handler that must miss none, since a
// client may have no watcher, and the server's own look comes only now and then.
func workspaceWide(handler requestHandler) requestHandler {
	return func(ctx context.Context, w *workspace, data []byte) (any, error) {
		fresh := w.state
		fresh.index = newIndex(fresh.roots)
		return handler(ctx, newWorkspace(w.server, fresh), data)
	}
}
