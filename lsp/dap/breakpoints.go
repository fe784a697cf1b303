package dap

import (
	"context"
	"os"
	"strings"

	protocol "github.com/google/go-dap"

	"maudelens/engine/report"
)

// fileBreakpoints are those of one file, whose IDs count up from firstID.
type fileBreakpoints struct {
	*protocol.SetBreakpointsArguments
	firstID int
}

func setBreakpoints(s *session, _ context.Context, a *protocol.SetBreakpointsArguments) (any, error) {
	wanted := fileBreakpoints{a, s.breakpoints + 1}
	if s.breakpoints += len(a.Breakpoints); s.debugger == nil {
		s.early = append(s.early, wanted)
	}
	return protocol.SetBreakpointsResponseBody{Breakpoints: s.place(wanted)}, nil
}

// place sets breakpoints, and says where they are. Before the launch there is no module to verify them in.
func (s *session) place(wanted fileBreakpoints) []protocol.Breakpoint {
	var placed []report.Breakpoint
	for _, b := range wanted.Breakpoints {
		placed = append(placed, report.Breakpoint{Line: b.Line + 1 - s.firstLine, Condition: strings.TrimSpace(b.Condition), Problem: "nothing has been launched yet"})
	}
	if s.debugger != nil {
		placed = s.debugger.SetBreakpoints(s.pathOf(wanted.Source.Path), placed)
	}
	list := []protocol.Breakpoint{}
	for i, b := range placed {
		list = append(list, protocol.Breakpoint{Id: wanted.firstID + i, Verified: b.Problem == "", Message: b.Problem, Line: b.Line - 1 + s.firstLine})
	}
	return list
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
