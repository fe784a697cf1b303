package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
)

// A flag means the same in every verb, so each that several verbs take is
// defined once: here, in limits.go, or in destination.go.

// A choice is a flag whose value is one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return strings.Join(c.allowed, "|") }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.allowed, value) {
		return fmt.Errorf("use one of %s", strings.Join(c.allowed, ", "))
	}
	c.value = value
	return nil
}

// choiceFlag adds a flag that takes one of the allowed words, the first by default.
func choiceFlag(cmd *cobra.Command, name, usage string, allowed ...string) *string {
	flag := &choice{allowed[0], allowed}
	cmd.Flags().Var(flag, name, usage)
	return &flag.value
}

// formatFlag adds --format, whose default is the first of the formats.
func formatFlag(cmd *cobra.Command, formats ...string) *string {
	flag := &choice{formats[0], formats}
	cmd.Flags().VarP(flag, "format", "f", "the form of the output")
	return &flag.value
}

// moduleFlag adds --module. Its default, "", names the module that is current
// at the end of the file.
func moduleFlag(cmd *cobra.Command) *string {
	return cmd.Flags().StringP("module", "m", "", "the module (default: the current one at the end of the file)")
}

// modelFlags choose a model and bound the work on it. They are for every verb
// that takes an initial term and a strategy.
type modelFlags struct {
	module       *string
	metamodule   string
	opaque       []string
	assumptions  []string
	fullMatchrew bool
	limits       *engine.Limits
}

func addModelFlags(cmd *cobra.Command) *modelFlags {
	f := &modelFlags{module: moduleFlag(cmd), limits: limitFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVarP(&f.metamodule, "metamodule", "M", "", "a term that reduces to the metarepresentation of the module")
	flags.StringSliceVar(&f.opaque, "opaque", nil, "the strategies whose calls are one step each, separated by commas")
	f.addAssume(cmd)
	flags.BoolVar(&f.fullMatchrew, "full-matchrew", false, "interleave the steps of a matchrew's subterms in every way")
	return f
}

func (f *modelFlags) addAssume(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.assumptions, "assume", nil, "consider only the fair executions, as in 'weak ask|tell(I), strong learn' (repeatable)")
}

// graphFlags say which states and edges a model's graph has, and how they are shown.
type graphFlags struct {
	purgeFails, mergeStates *string
	model                   engine.ModelOptions
}

func addGraphFlags(cmd *cobra.Command) *graphFlags {
	f, flags := &graphFlags{}, cmd.Flags()
	f.purgeFails = choiceFlag(cmd, "purge-fails", "remove the states where the strategy has failed", "default", "yes", "no")
	f.mergeStates = choiceFlag(cmd, "merge-states", "merge successors with the same term (state), or term and label (edge)", "default", "state", "edge", "no")
	flags.BoolVarP(&f.model.KleeneIteration, "kleene-iteration", "k", false, "let an iteration repeat only finitely often (LTL)")
	flags.BoolVar(&f.model.ShowStrategy, "show-strat", false, "show the strategy that runs next in each state")
	flags.StringVar(&f.model.StateLabel, "slabel", "", "how to show a state: %t term, %s strategy, %i number, {term with %t}")
	flags.StringVar(&f.model.EdgeLabel, "elabel", "", "how to show a step: %l label, %s rule, %n line, %o \"opaque\"")
	return f
}

func (f *graphFlags) options() engine.ModelOptions {
	options := f.model
	options.PurgeFails, options.MergeStates = *f.purgeFails, *f.mergeStates
	return options
}

// property parses a claim in the module that the flags choose.
func (f *modelFlags) property(cmd *cobra.Command, snapshot *analysis.Snapshot, claim analysis.Claim) (*theory.Property, error) {
	module, err := findModule(cmd, snapshot, *f.module)
	if err != nil {
		return nil, err
	}
	if err := refuseErrors(cmd, snapshot, module.Errors()); err != nil {
		return nil, err
	}
	if f.metamodule != "" {
		if module, err = engine.Metamodule(cmd.Context(), snapshot, module, f.metamodule, *f.limits); err != nil {
			return nil, explainError(cmd, snapshot, err)
		}
	}
	for _, name := range f.opaque {
		if name = strings.TrimSpace(name); name != "" {
			claim.Opaque = append(claim.Opaque, name)
		}
	}
	claim.Assumptions = strings.Join(f.assumptions, ", ")
	parsed, _, diagnostics := snapshot.ParseProperty(module, claim)
	if err := refuseErrors(cmd, snapshot, diagnostics); err != nil {
		return nil, err
	}
	property := *parsed
	property.FullMatchrew = f.fullMatchrew
	return &property, nil
}
