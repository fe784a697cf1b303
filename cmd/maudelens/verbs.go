package main

import "github.com/spf13/cobra"

// A verbGroup is a heading of --help, with the constructors of its verbs.
type verbGroup struct {
	title string
	verbs []func() *cobra.Command
}

func group(title string, verbs ...func() *cobra.Command) verbGroup { return verbGroup{title, verbs} }

// verbGroups has every verb, in the order of --help: what a newcomer needs comes first.
var verbGroups = []verbGroup{
	group("Check a specification:",
		newCheckCommand,
		newTestCommand,
		newLintCommand,
		newPcheckCommand,
		newScheckCommand,
		newMergeCommand,
	),
	group("See what it does:",
		newRunCommand,
		newReduceCommand,
		newStepCommand,
		newWhyCommand,
		newGraphCommand,
		newExplainCommand,
	),
	group("Edit it:",
		newSynthesizeCommand,
		newFmtCommand,
		newLSPCommand,
		newDAPCommand,
	),
}

func init() { cobra.EnableCommandSorting = false }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "maudelens",
		Short:         "A language server and model checker for Maude",
		Version:       buildName(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("maudelens {{.Version}}\n")
	for _, g := range verbGroups {
		root.AddGroup(&cobra.Group{ID: g.title, Title: g.title})
		for _, verb := range g.verbs {
			cmd := verb()
			cmd.GroupID = g.title
			root.AddCommand(cmd)
		}
	}
	return root
}
