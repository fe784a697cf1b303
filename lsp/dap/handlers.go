package dap

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	protocol "github.com/google/go-dap"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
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
	"setBreakpoints":          handle(launched, setBreakpoints),
	"setExceptionBreakpoints": handle(anytime, acknowledge),
	"configurationDone":       handle(halted, begin),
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
	return protocol.Capabilities{
		SupportsConfigurationDoneRequest: true, SupportsConditionalBreakpoints: true, SupportsEvaluateForHovers: true,
		SupportsStepBack: true, SupportsCancelRequest: true,
	}, nil
}

// launch asks for the breakpoints only afterwards, since they need the module.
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
	s.next = func() { s.emit("initialized", nil) }
	return nil, nil
}

func begin(s *session, _ context.Context, _ *struct{}) (any, error) {
	if s.stopOnEntry {
		s.move(report.Restart)
	} else {
		s.move(report.Continue)
	}
	return nil, nil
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

// pathOf returns the snapshot's spelling of a client's path.
func (s *session) pathOf(path string) string {
	if wanted, err := os.Stat(path); err == nil {
		for _, file := range s.snapshot.Files() {
			if info, err := os.Stat(file.Path); err == nil && os.SameFile(wanted, info) {
				return file.Path
			}
		}
	}
	return path
}

func setBreakpoints(s *session, _ context.Context, a *protocol.SetBreakpointsArguments) (any, error) {
	var wanted []report.Breakpoint
	for _, b := range a.Breakpoints {
		wanted = append(wanted, report.Breakpoint{Line: b.Line + 1 - s.firstLine, Condition: strings.TrimSpace(b.Condition)})
	}
	body := protocol.SetBreakpointsResponseBody{Breakpoints: []protocol.Breakpoint{}}
	for _, b := range s.debugger.SetBreakpoints(s.pathOf(a.Source.Path), wanted) {
		body.Breakpoints = append(body.Breakpoints, protocol.Breakpoint{Verified: b.Problem == "", Message: b.Problem, Line: b.Line - 1 + s.firstLine})
	}
	return body, nil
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

// A reference lists the variables under a node, when the client asks for them.
type reference func() ([]protocol.Variable, error)

func (s *session) refer(r reference) int {
	s.references = append(s.references, r)
	return len(s.references)
}

func scopes(s *session, _ context.Context, a *protocol.ScopesArguments) (any, error) {
	scope := func(name string, of func(frame int) (report.Values, error)) protocol.Scope {
		return protocol.Scope{Name: name, VariablesReference: s.refer(func() ([]protocol.Variable, error) {
			values, err := of(a.FrameId - 1)
			return s.variablesOf(values), err
		})}
	}
	return protocol.ScopesResponseBody{Scopes: []protocol.Scope{scope("Variables", s.debugger.Variables), scope("Term", s.debugger.Terms)}}, nil
}

func (s *session) variablesOf(values report.Values) []protocol.Variable {
	list := []protocol.Variable{}
	for _, v := range values.Values {
		list = append(list, protocol.Variable{Name: v.Name, Value: v.Text, Type: v.Sort, VariablesReference: s.partsOf(values.Parts, v.Tree)})
	}
	return list
}

// partsOf returns the reference for the parts of a term, or 0 if it has none.
func (s *session) partsOf(parts report.Parts, index int) int {
	if len(parts[index].Parts) == 0 {
		return 0
	}
	return s.refer(func() (list []protocol.Variable, _ error) {
		for i, child := range present.Children(parts, index) {
			name := parts[child].Name
			if name == "" {
				name = "[" + strconv.Itoa(i+1) + "]"
			}
			list = append(list, protocol.Variable{Name: name, Value: parts[child].Text, Type: parts[child].Class, VariablesReference: s.partsOf(parts, child)})
		}
		return list, nil
	})
}

func variables(s *session, _ context.Context, a *protocol.VariablesArguments) (any, error) {
	if a.VariablesReference < 1 || a.VariablesReference > len(s.references) {
		return nil, errors.New("those variables are from an earlier stop")
	}
	list, err := s.references[a.VariablesReference-1]()
	return protocol.VariablesResponseBody{Variables: list}, err
}

func evaluate(s *session, ctx context.Context, a *protocol.EvaluateArguments) (any, error) {
	values, err := s.debugger.Evaluate(ctx, a.FrameId-1, a.Expression)
	if err != nil {
		return nil, err
	}
	v := s.variablesOf(values)[0]
	return protocol.EvaluateResponseBody{Result: v.Value, Type: v.Type, VariablesReference: v.VariablesReference}, nil
}
