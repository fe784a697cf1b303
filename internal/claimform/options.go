package claimform

import (
	"slices"
	"strings"

	"maudelens/internal/assignment"
	"maudelens/internal/quantity"
	"maudelens/internal/shard"
)

// An Argument is what follows the name of an option.
type Argument int

// The arguments.
const (
	NoArgument       Argument = iota
	WordArgument              // `--depth 12` or `--depth=12`
	OptionalArgument          // a word that may be left out
	TextArgument              // everything up to the next option or clause
	SortsArgument             // sorts, with commas between them
	StrategyArgument
)

// An Option is a flag that may stand in a claim, after the formula, as on the command line.
type Option struct {
	Name     string // without the dashes
	Argument Argument
	// Check, if set, refuses a word or a text with an error that says what to write.
	Check func(string) error
}

// Options lists the options of claims.
var Options = []Option{
	{Name: "full-matchrew"},
	{Name: "kleene-iteration"},
	{Name: "simulate", Argument: OptionalArgument, Check: checking(quantity.Positive)},
	{Name: "depth", Argument: WordArgument, Check: checking(quantity.Count)},
	{Name: "shard", Argument: WordArgument, Check: checking(shard.Parse)},
	{Name: "guide", Argument: StrategyArgument},
	{Name: "symmetry", Argument: SortsArgument},
	{Name: "max-states", Argument: WordArgument, Check: checking(quantity.Count)},
	{Name: "max-memory", Argument: WordArgument, Check: checking(quantity.Size)},
	{Name: "max-rewrites", Argument: WordArgument, Check: checking(quantity.Count)},
	{Name: "samples", Argument: WordArgument, Check: checking(quantity.Positive)},
	{Name: "seed", Argument: WordArgument, Check: checking(quantity.Seed)},
	{Name: "timeout", Argument: WordArgument, Check: checking(quantity.Time)},
	{Name: "assign", Argument: TextArgument, Check: checking(assignment.Parse)},
	{Name: "reward", Argument: TextArgument},
	{Name: "fraction"},
	{Name: "precision", Argument: WordArgument, Check: checking(quantity.Share)},
	{Name: "query", Argument: TextArgument},
	{Name: "alpha", Argument: WordArgument, Check: checking(quantity.Share)},
	{Name: "delta", Argument: WordArgument, Check: checking(quantity.Distance)},
	{Name: "nsims", Argument: WordArgument, Check: func(text string) error { _, _, err := quantity.Range(text); return err }},
}

func checking[T any](read func(string) (T, error)) func(string) error {
	return func(text string) error {
		_, err := read(text)
		return err
	}
}

// IsFlag reports whether a word has the form of an option, known or not.
func IsFlag(word string) bool {
	return len(word) > 2 && strings.HasPrefix(word, "--") && 'a' <= word[2] && word[2] <= 'z'
}

// OptionOf returns the option that a word such as `--depth` or `--depth=12` starts.
func OptionOf(word string) (Option, bool) {
	name, _, _ := strings.Cut(word, "=")
	if i := slices.IndexFunc(Options, func(o Option) bool { return "--"+o.Name == name }); i >= 0 {
		return Options[i], true
	}
	return Option{}, false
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
