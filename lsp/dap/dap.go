// Package dap is the debug adapter. Requests of the Debug Adapter Protocol go in;
// responses and events come out. It holds no Maude logic.
//
// What always holds: requests are answered in order, on one goroutine, but for
// pause, cancel and disconnect, which are heard while a motion or an evaluation
// runs. A request that fails leaves the session as it was.
package dap

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	protocol "github.com/google/go-dap"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
)

// thread is the ID of the only one.
const thread = 1

type session struct {
	ctx    context.Context
	limits engine.Limits

	out io.Writer
	seq int

	// interrupt ends the request that is being answered, if that takes long.
	interrupt atomic.Pointer[context.CancelFunc]

	firstLine, firstColumn int // as the client counts them
	snapshot               *analysis.Snapshot
	debugger               *engine.Debugger
	breakpoints            int               // how many have been given an ID
	early                  []fileBreakpoints // those that came before the launch
	configured             bool
	stopOnEntry            bool
	stopped                chan report.Stop
	moving                 bool
	next                   func() // what follows the response to the present request
	frames                 []report.Frame
	references             []reference
}

// Serve debugs for a client that writes to in and reads from out, until it
// disconnects. The limits apply unless the launch has its own.
func Serve(ctx context.Context, in io.Reader, out io.Writer, limits engine.Limits) error {
	ctx, end := context.WithCancel(ctx)
	s := &session{ctx: ctx, limits: limits, out: out, firstLine: 1, firstColumn: 1, stopped: make(chan report.Stop, 1)}
	defer func() {
		if end(); s.moving {
			<-s.stopped
		}
		if s.debugger != nil {
			s.debugger.Close()
		}
	}()
	requests, failed := make(chan request, 64), make(chan error, 1)
	go func() {
		defer close(requests)
		failed <- s.read(bufio.NewReader(in), requests)
	}()
	for {
		select {
		case <-ctx.Done():
			return nil
		case stop := <-s.stopped:
			s.moving = false
			s.report(stop)
		case r, ok := <-requests:
			if !ok {
				return <-failed
			}
			if s.answer(r); r.Command == "disconnect" {
				return nil
			}
		}
	}
}

type request struct {
	protocol.Request
	Arguments json.RawMessage `json:"arguments"`
}

func (s *session) read(in *bufio.Reader, requests chan<- request) error {
	for {
		var r request
		data, err := protocol.ReadBaseMessage(in)
		if err == nil {
			err = json.Unmarshal(data, &r)
		}
		if interrupt := s.interrupt.Load(); interrupt != nil && (err != nil || interrupts[r.Command]) {
			(*interrupt)()
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("reading a request: %w", err)
		case r.Type != "request":
			continue
		}
		select {
		case requests <- r:
		case <-s.ctx.Done():
			return nil
		}
	}
}

var interrupts = map[string]bool{"pause": true, "cancel": true, "disconnect": true, "terminate": true}

type response struct {
	protocol.Response
	Body any `json:"body,omitempty"`
}

type event struct {
	protocol.Event
	Body any `json:"body,omitempty"`
}

func (s *session) answer(r request) {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	s.interrupt.Store(&cancel)
	var body any
	var err error
	switch h, known := handlers[r.Command]; {
	case !known:
		err = fmt.Errorf("maudelens does not support the request %q", r.Command)
	case h.needs >= launched && s.debugger == nil:
		err = errors.New("nothing has been launched")
	case h.needs == halted && s.moving:
		err = errors.New("it is running; pause it first")
	default:
		body, err = h.do(s, ctx, r.Arguments)
	}
	answer := &response{protocol.Response{RequestSeq: r.Seq, Command: r.Command, Success: err == nil}, body}
	if err != nil {
		answer.Message = inspect.ErrorText(err)
		answer.Body = protocol.ErrorResponseBody{Error: &protocol.ErrorMessage{Id: 1, Format: answer.Message, ShowUser: r.Command == "launch"}}
	}
	s.send(&answer.ProtocolMessage, "response", answer)
	if next := s.next; next != nil {
		s.next = nil
		next()
	}
}

func (s *session) emit(name string, body any) {
	e := &event{protocol.Event{Event: name}, body}
	s.send(&e.ProtocolMessage, "event", e)
}

func (s *session) send(header *protocol.ProtocolMessage, kind string, message protocol.Message) {
	s.seq++
	header.Seq, header.Type = s.seq, kind
	_ = protocol.WriteProtocolMessage(s.out, message) // a client that has gone also ends the input
}

// move starts a motion once the present request is answered.
func (s *session) move(motion report.Motion) {
	s.moving, s.frames, s.references = true, nil, nil
	s.next = func() { go func() { s.stopped <- s.debugger.Move(motion) }() }
}

func (s *session) report(stop report.Stop) {
	if s.frames = stop.Frames; stop.Output != "" {
		s.emit("output", protocol.OutputEventBody{Category: "stdout", Output: stop.Output})
	}
	if stop.Reason == "end" {
		code := 0
		if stop.Message != "" {
			code = 3
		}
		s.emit("exited", protocol.ExitedEventBody{ExitCode: code})
		s.emit("terminated", nil)
		return
	}
	if stop.Message != "" {
		s.emit("output", protocol.OutputEventBody{Category: "stderr", Output: stop.Message + "\n"})
	}
	s.emit("stopped", protocol.StoppedEventBody{Reason: stop.Reason, Text: stop.Message, ThreadId: thread, AllThreadsStopped: true})
}
