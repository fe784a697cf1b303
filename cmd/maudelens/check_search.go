package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/claimform"
	"maudelens/internal/quantity"
	"maudelens/internal/shard"
)

// searchFlags choose how check searches a model. Each is also an option of claims.
type searchFlags struct {
	simulate, depth optionValue
	guide           string
	symmetry        []string
	seed            *uint64
	shard           *shard.Shard
}

// An optionValue is a flag's text, checked as that of the same option in a claim.
type optionValue struct{ name, kind, text string }

const depthUsage = "go at most this many steps from the initial state"

// usualRuns stands for the value of --simulate when it has none.
const usualRuns = "1e4"

func (v *optionValue) String() string { return v.text }
func (v *optionValue) Type() string   { return v.kind }

func (v *optionValue) Set(text string) error {
	option, _ := claimform.OptionOf("--" + v.name)
	v.text = text
	return option.Check(text)
}

func addSearchFlags(cmd *cobra.Command) *searchFlags {
	f := &searchFlags{simulate: optionValue{name: "simulate", kind: "runs"}, depth: optionValue{name: "depth", kind: "steps"}}
	flags := cmd.Flags()
	flags.VarPF(&f.simulate, "simulate", "", "make random runs instead of an exhaustive search; they can only find a violation").NoOptDefVal = usualRuns
	flags.Var(&f.depth, "depth", depthUsage)
	flags.StringVar(&f.guide, "guide", "", "a strategy whose executions are explored first; the verdict is still about the whole model")
	flags.StringArrayVar(&f.symmetry, "symmetry", nil, "a sort whose constants are interchangeable (repeatable)")
	f.seed, f.shard = seedFlag(cmd), shardFlag(cmd)
	return f
}

// refuseStrayCount catches `--simulate 100`, whose number would be taken for a strategy or a term.
func (f *searchFlags) refuseStrayCount(args []string) error {
	last := args[len(args)-1]
	if _, err := quantity.Positive(last); err == nil && f.simulate.text == usualRuns && len(args)%2 == 0 {
		return errors.New("write the number of runs with an equals sign: --simulate=" + last)
	}
	return nil
}

// apply returns a property with the flags for its options.
func (f *searchFlags) apply(cmd *cobra.Command, snapshot *analysis.Snapshot, written *theory.Property) (*theory.Property, error) {
	property := yieldToFlags(cmd, written)
	add := func(option theory.Option) {
		if cmd.Flags().Changed(option.Name) {
			property.Options = append(property.Options, option)
		}
	}
	runs := f.simulate.text
	if runs == usualRuns {
		runs = ""
	}
	add(theory.Option{Name: "simulate", Value: runs})
	add(theory.Option{Name: "depth", Value: f.depth.text})
	add(theory.Option{Name: "seed", Value: strconv.FormatUint(*f.seed, 10)})
	add(theory.Option{Name: "symmetry", Value: strings.Join(f.symmetry, ",")})
	// Among the claims of a file, those that make no runs are checked whole by every shard.
	if _, simulates := property.Option("simulate"); simulates || !written.Span.Known() {
		add(theory.Option{Name: "shard", Value: f.shard.String()})
	}
	if cmd.Flags().Changed("guide") && !property.Broken {
		guide, faults := snapshot.ParseStrategy(property.Module, f.guide)
		if faults = slices.DeleteFunc(faults, func(d theory.Diagnostic) bool { return d.Severity != theory.Error }); len(faults) > 0 {
			return nil, &engine.InputError{Message: "cannot read the guide: " + faults[0].Message, Diagnostics: faults}
		}
		add(theory.Option{Name: "guide", Value: f.guide, Strategy: guide})
	}
	return property, nil
}
