package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// settings are the flags of the set command. The zero value has Maude's defaults.
type settings struct {
	print theory.PrintOptions

	hideCommand, hideStatistics, hideTiming bool
	printAttributes, joinAttributes         bool
	printGraph, conceal, keepTurns          bool

	concealed []string // operators
	trace     traceSettings
}

// flag returns the field that a setting changes, and its value when that is on.
func (s *settings) flag(name string) (field *bool, on bool) {
	switch name {
	case "show command", "show cmd":
		return &s.hideCommand, false
	case "show stats":
		return &s.hideStatistics, false
	case "show timing":
		return &s.hideTiming, false
	case "print attribute", "print attr":
		return &s.printAttributes, true
	case "print attribute newline", "print attr newline":
		return &s.joinAttributes, false
	case "print graph":
		return &s.printGraph, true
	case "print conceal":
		return &s.conceal, true
	case "clear rules", "clear rls":
		return &s.keepTurns, false
	case "print mixfix":
		return &s.print.NoMixfix, false
	case "print flat", "print flattened":
		return &s.print.NoFlat, false
	case "print with aliases", "print with alias":
		return &s.print.NoAliases, false
	case "print number":
		return &s.print.NoNumbers, false
	case "print rational", "print rat":
		return &s.print.NoRational, false
	case "print format":
		return &s.print.NoFormat, false
	case "print with parentheses", "print with parens":
		return &s.print.WithParentheses, true
	case "print constants with sorts", "print const with sorts":
		return &s.print.ConstantsWithSorts, true
	}
	return nil, false
}

func (s *settings) printOptions() theory.PrintOptions {
	options := s.print
	if s.conceal {
		options.Concealed = strings.Join(s.concealed, " ")
	}
	return options
}

// selectConcealed follows print conceal and print reveal.
func (s *settings) selectConcealed(words []string) error {
	if len(words) == 0 || words[0] != "conceal" && words[0] != "reveal" {
		return errors.New("`print` needs `conceal` or `reveal`, and then the names of operators")
	}
	names := operatorNames(words[1:])
	s.concealed = slices.DeleteFunc(s.concealed, func(name string) bool { return slices.Contains(names, name) })
	if words[0] == "conceal" {
		s.concealed = append(s.concealed, names...)
	}
	return nil
}

// operatorNames reads names that are one token each, or several in parentheses.
func operatorNames(tokens []string) (names []string) {
	depth := 0
	for _, token := range tokens {
		if depth == 0 {
			names = append(names, "")
		}
		outer := token == "(" && depth == 0 || token == ")" && depth == 1
		if token == "(" {
			depth++
		} else if token == ")" && depth > 0 {
			depth--
		}
		if strings.Contains("()[]{},", token) {
			token = "`" + token
		}
		if !outer {
			names[len(names)-1] += token
		}
	}
	return names
}

func (s *settings) set(words []string) error {
	last := len(words) - 1
	if last < 1 || words[last] != "on" && words[last] != "off" {
		return fmt.Errorf("`set %s` needs a name, and then `on` or `off`", strings.Join(words, " "))
	}
	name, enable := strings.Join(words[:last], " "), words[last] == "on"
	if field, on := s.flag(name); field != nil {
		*field = on == enable
		return nil
	}
	if s.trace.set(name, enable) {
		return nil
	}
	// Analysis follows the automatic imports, and the others change no answer.
	harmless := []string{"include", "protect", "extend", "generate-by", "oo", "omod", "clear", "verbose"}
	if !enable || slices.Contains(harmless, words[0]) || strings.HasPrefix(name, "show advi") {
		return nil
	}
	return skipped(fmt.Sprintf("`set %s on` is skipped: maudelens does not have this setting", name))
}
