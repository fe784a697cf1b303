package lsp

import (
	"context"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"

	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

func cancelProgress(s *server, params *protocol.WorkDoneProgressCancelParams) {
	if cancel, ok := s.progress.cancels.Load(params.Token); ok {
		cancel.(context.CancelFunc)()
	}
}

type progressTokens struct {
	count   atomic.Int64
	cancels sync.Map // of a token, to a context.CancelFunc
}

// tokenTimeout is how long work waits for the client to accept a token.
const tokenTimeout = time.Second

// An activity is work that the client shows, and may cancel.
type activity struct {
	server *server
	token  protocol.ProgressToken // nil when the client shows no progress
	cancel context.CancelFunc
}

// begin announces work, under the request's token if it has one. The context
// also ends when the user cancels the progress.
func (s *server) begin(ctx context.Context, token protocol.ProgressToken, title string) (context.Context, *activity) {
	ctx, cancel := context.WithCancel(ctx)
	if token == nil && s.client.progress {
		limited, stop := context.WithTimeout(ctx, tokenTimeout)
		defer stop()
		created := protocol.String("maudelens-" + strconv.FormatInt(s.progress.count.Add(1), 10))
		if s.call(limited, protocol.MethodWindowWorkDoneProgressCreate, &protocol.WorkDoneProgressCreateParams{Token: created}, nil) {
			token = created
		}
	}
	a := &activity{s, token, cancel}
	if token != nil {
		s.progress.cancels.Store(token, cancel)
	}
	a.send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: present.Shorten(title, 80), Cancellable: new(true)})
	return ctx, a
}

func (a *activity) send(value any) {
	if a.token != nil {
		a.server.notify(protocol.MethodProgress, &protocol.ProgressParams{Token: a.token, Value: raw(value)})
	}
}

func (a *activity) report(message string) {
	a.send(&protocol.WorkDoneProgressReport{Kind: "report", Message: &message})
}

func (a *activity) end(message string) {
	a.send(&protocol.WorkDoneProgressEnd{Kind: "end", Message: &message})
	a.server.progress.cancels.Delete(a.token)
	a.cancel()
}

// observer reports how the activity's job goes.
func (a *activity) observer() worker.Observer {
	waited := false
	return worker.Observer{
		Queued: func(queued bool) {
			if queued {
				a.report(queuedTitle)
			} else if waited {
				a.report("started")
			}
			waited = queued
		},
		Progress: func(p engine.Progress) { a.report(effort(p)) },
	}
}
