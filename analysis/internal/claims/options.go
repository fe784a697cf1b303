package claims

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

// splitOptions divides free text at its flags. What comes before the first is a part too, which reads as a fault.
func splitOptions(run mixfix.Run) []part {
	var options []part
	for i, token := range run.Tokens {
		if i == 0 || claimform.IsFlag(token.Text) {
			options = append(options, part{mixfix.Run{Anchor: run.Anchor}, token})
		} else {
			last := &options[len(options)-1]
			last.Tokens = append(last.Tokens, token)
		}
	}
	return options
}

// readOption adds an option to a property. The part's keyword is the flag.
func readOption(parser *mixfix.Scope, written part, into *theory.Property) []theory.Diagnostic {
	flag := written.keyword
	read := theory.Option{Span: theory.Span{Anchor: written.Anchor, Range: theory.Range(syntax.Extent(append([]syntax.Token{flag}, written.Tokens...)))}}
	fault := func(help, format string, args ...any) []theory.Diagnostic {
		return []theory.Diagnostic{{Span: read.Span, Severity: theory.Error, Code: "no-parse", Message: fmt.Sprintf(format, args...), Help: help}}
	}
	name, glued, isGlued := strings.Cut(flag.Text, "=")
	option, known := claimform.OptionOf(name)
	if !known {
		return fault(optionsHelp(name), "`%s` is not an option of a claim", name)
	}
	if _, twice := into.Option(option.Name); twice {
		return fault("keep one of them", "the claim has `%s` twice", name)
	}
	if glued != "" {
		value := syntax.Token{Text: glued, Range: syntax.Range{Start: flag.End - int32(len(glued)), End: flag.End}}
		written.Tokens = slices.Concat([]syntax.Token{value}, written.Tokens)
	}
	read.Name, read.Value = option.Name, spell(written.Tokens)
	switch argument := option.Argument; {
	case argument == claimform.NoArgument && (isGlued || read.Value != ""):
		return fault("", "`%s` takes no value", name)
	case read.Value == "" && (isGlued || argument != claimform.NoArgument && argument != claimform.OptionalArgument):
		return fault("", "`%s` needs a value", name)
	case argument == claimform.StrategyArgument:
		var holder theory.Property
		findings := readStrategy(parser, written, &holder)
		read.Strategy = holder.Strategy
		into.Options = append(into.Options, read)
		return findings
	case argument == claimform.SortsArgument:
		for _, sort := range claimform.SplitSorts(read.Value) {
			if into.Module.SortsByName[sort] == nil {
				return fault("", "the module %s has no sort `%s`", into.Module.Name, sort)
			}
		}
	case option.Check != nil && read.Value != "":
		if err := option.Check(read.Value); err != nil {
			return fault(err.Error(), "`%s` is no value for `%s`", read.Value, name)
		}
	}
	into.Options = append(into.Options, read)
	into.FullMatchrew = into.FullMatchrew || option.Name == "full-matchrew"
	return nil
}

func optionsHelp(unknown string) string {
	names := make([]string, len(claimform.Options))
	for i, option := range claimform.Options {
		names[i] = "--" + option.Name
	}
	if near := mixfix.Nearest(unknown, names); near != "" {
		return fmt.Sprintf("did you mean `%s`?", near)
	}
	return "the options are " + strings.Join(names, ", ")
}
