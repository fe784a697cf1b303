package claimform

import (
	"strings"

	"maudelens/internal/quantity"
	"maudelens/internal/shard"
)

// The options that choose how a model is searched.
func init() {
	Options = append(Options,
		Option{Name: "simulate", Argument: OptionalArgument, Check: checking(quantity.Positive)},
		Option{Name: "depth", Argument: WordArgument, Check: checking(quantity.Count)},
		Option{Name: "shard", Argument: WordArgument, Check: checking(shard.Parse)},
		Option{Name: "guide", Argument: StrategyArgument},
		Option{Name: "symmetry", Argument: SortsArgument},
	)
}

// SplitSorts returns the names in a list of sorts. A comma between braces is part of a name.
func SplitSorts(list string) []string {
	var names []string
	for piece := range strings.SplitSeq(strings.Join(strings.Fields(list), ""), ",") {
		if last := len(names) - 1; last >= 0 && strings.Count(names[last], "{") > strings.Count(names[last], "}") {
			names[last] += "," + piece
		} else {
			names = append(names, piece)
		}
	}
	return names
}
