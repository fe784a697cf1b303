package present

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/engine/report"
)

// boxWidth is the room for a line of a state in a picture.
const boxWidth = 60

// LabelStates has each state of a graph with trees drawn as its pinned places, and as its
// "changes" or as a tree for "states". It returns the places that no state has.
func LabelStates(graph *report.StateGraph, pins []string, show string) (unknown []string) {
	if len(graph.Parts) == 0 {
		return nil
	}
	known := map[string]bool{}
	for i := range graph.States {
		state := &graph.States[i]
		var lines []string
		for _, place := range pins {
			value := ValueAt(graph.Parts, *state.Tree, place)
			lines, known[place] = append(lines, place+": "+value), known[place] || value != ""
		}
		switch {
		case show == "states", show == "changes" && i == 0 && len(lines) == 0:
			lines = append(lines, Tree(graph.Parts, *state.Tree, boxWidth)...)
		case show == "changes" && i > 0:
			lines = append(append(lines, fmt.Sprintf("from #%d:", state.Before)), ChangeTexts(state.Changes)...)
		}
		if state.Label == "" && len(lines) > 0 {
			state.Label = fmt.Sprintf("#%d\n%s", state.ID, strings.Join(lines, "\n"))
		}
	}
	return slices.DeleteFunc(slices.Clone(pins), func(place string) bool { return known[place] })
}
