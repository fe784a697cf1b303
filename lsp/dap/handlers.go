package dap

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	protocol "github.com/google/go-dap"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
)

// A stage is how far a session must be for a request.
type stage uint8

const (
	anytime stage = iota
	launched
	halted
)

type handler struct {
	needs stage
	do    func(*session, context.Context, json.RawMessage) (any, error)
}

var handlers = map[string]handler{
	"initialize":              handle(anytime, initialize),
	"launch":                  handle(anytime, launch),
	"setBreakpoints":          handle(anytime, setBreakpoints),
	"setExceptionBreakpoints": handle(anytime, acknowledge),
	"configurationDone":       handle(anytime, configurationDone),
	"threads":                 handle(anytime, threads),
	"stackTrace":              handle(launched, stackTrace),
	"scopes":                  handle(halted, scopes),
	"variables":               handle(halted, variables),
	"evaluate":                handle(halted, evaluate),
	"source":                  handle(launched, source),
	"stepIn":                  motion(report.StepIn),
	"next":                    motion(report.StepOver),
	"stepOut":                 motion(report.StepOut),
	"continue":                motion(report.Continue),
	"stepBack":                motion(report.StepBack),
	"reverseContinue":         motion(report.Reverse),
	"pause":                   handle(launched, pause),
	"cancel":                  handle(anytime, acknowledge),
	"disconnect":              handle(anytime, acknowledge),
}

func handle[A any](needs stage, do func(*session, context.Context, *A) (any, error)) handler {
	return handler{needs, func(s *session, ctx context.Context, data json.RawMessage) (any, error) {
		var arguments A
		// Lua has one empty table for both a list and an object.
		if len(data) > 0 && string(data) != "[]" {
			if err := json.Unmarshal(data, &arguments); err != nil {
				return nil, fmt.Errorf("the arguments are wrong: %w", err)
			}
		}
		return do(s, ctx, &arguments)
	}}
}

func motion(m report.Motion) handler {
	return handle(halted, func(s *session, _ context.Context, _ *struct{}) (any, error) {
		if s.move(m); m == report.Continue {
			return protocol.ContinueResponseBody{AllThreadsContinued: true}, nil
		}
		return nil, nil
	})
}

func acknowledge(*session, context.Context, *struct{}) (any, error) { return nil, nil }

func initialize(s *session, _ context.Context, a *struct{ LinesStartAt1, ColumnsStartAt1 *bool }) (any, error) {
	if a.LinesStartAt1 != nil && !*a.LinesStartAt1 {
		s.firstLine = 0
	}
	if a.ColumnsStartAt1 != nil && !*a.ColumnsStartAt1 {
		s.firstColumn = 0
	}
	s.next = func() { s.emit("initialized", nil) }
	return protocol.Capabilities{
		SupportsConfigurationDoneRequest: true, SupportsConditionalBreakpoints: true, SupportsEvaluateForHovers: true,
		SupportsStepBack: true, SupportsCancelRequest: true,
	}, nil
}

// launch may come before or after the breakpoints and configurationDone.
func launch(s *session, ctx context.Context, a *launchArguments) (any, error) {
	if s.debugger != nil {
		return nil, errors.New("this session has been launched already")
	}
	snapshot, options, err := a.target(ctx, s.limits)
	if err == nil {
		s.debugger, err = engine.NewDebugger(s.ctx, snapshot, options)
	}
	if err != nil {
		return nil, err
	}
	s.snapshot, s.stopOnEntry = snapshot, a.StopOnEntry == nil || *a.StopOnEntry
	for _, early := range s.early {
		for _, b := range s.place(early) {
			s.emit("breakpoint", protocol.BreakpointEventBody{Reason: "changed", Breakpoint: b})
		}
	}
	if s.configured {
		s.begin()
	}
	return nil, nil
}

func configurationDone(s *session, _ context.Context, _ *struct{}) (any, error) {
	if !s.configured && s.debugger != nil && !s.moving {
		s.begin()
	}
	s.configured = true
	return nil, nil
}

func (s *session) begin() {
	if s.stopOnEntry {
		s.move(report.Restart)
	} else {
		s.move(report.Continue)
	}
}

func pause(s *session, _ context.Context, _ *struct{}) (any, error) {
	if s.moving {
		s.debugger.Pause()
	}
	return nil, nil
}

func threads(*session, context.Context, *struct{}) (any, error) {
	return protocol.ThreadsResponseBody{Threads: []protocol.Thread{{Id: thread, Name: "Maude"}}}, nil
}

// A frame's ID is one more than its index, since a request without a frame has 0.
func stackTrace(s *session, _ context.Context, a *protocol.StackTraceArguments) (any, error) {
	body := protocol.StackTraceResponseBody{StackFrames: []protocol.StackFrame{}, TotalFrames: len(s.frames)}
	for i := max(a.StartFrame, 0); i < len(s.frames) && (a.Levels <= 0 || i < a.StartFrame+a.Levels); i++ {
		frame := protocol.StackFrame{Id: i + 1, Name: s.frames[i].Name}
		if at := s.frames[i].Location; at != nil && !strings.HasPrefix(at.File, analysis.LibraryPrefix) {
			frame.Source = &protocol.Source{Name: filepath.Base(at.File), Path: at.File}
			frame.Line, frame.Column = at.Line-1+s.firstLine, at.Column-1+s.firstColumn
			frame.EndLine, frame.EndColumn = at.EndLine-1+s.firstLine, at.EndColumn-1+s.firstColumn
		}
		body.StackFrames = append(body.StackFrames, frame)
	}
	return body, nil
}

func source(s *session, _ context.Context, a *protocol.SourceArguments) (any, error) {
	for _, file := range s.snapshot.Files() {
		if a.Source != nil && file.Path == a.Source.Path {
			return protocol.SourceResponseBody{Content: file.Text}, nil
		}
	}
	return nil, errors.New("there is no such source")
}
