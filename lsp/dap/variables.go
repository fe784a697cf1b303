package dap

import (
	"context"
	"errors"
	"strconv"

	protocol "github.com/google/go-dap"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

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
