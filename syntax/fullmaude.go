package syntax

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// Full Maude takes each module, view or command in parentheses. Most such units
// are Core Maude, and become ordinary items. The others stay *FullMaude.

var (
	// unitVerbs are the commands that mean the same in Full Maude.
	unitVerbs = strings.Fields("red reduce rew rewrite frew frewrite erew erewrite srew srewrite dsrew dsrewrite search match xmatch parse unify select set show")
	// unitSlips are the errors that no extension of the language explains.
	unitSlips = []string{codeMissingPeriod, codeGluedPeriod, codeMissingSpace, codeWrongEnd}
	// extensionWords are modules and arrows that only Full Maude has.
	extensionWords = strings.Fields("CONFIGURATION+ META-MODULE-SIGNATURE ~>1 ~>+ ~>* ~>!")
	fullMaudeFile  = regexp.MustCompile(`^full-maude[-.\d]*[a-z]?(\.maude)?$`)
)

// LoadsFullMaude reports whether the directive names a release of Full Maude.
func (d *Directive) LoadsFullMaude() bool { return fullMaudeFile.MatchString(path.Base(d.Path.Text)) }

// parseUnit returns what lies between the parentheses of a node, if that is one
// module, view or command of Core Maude, and otherwise nil.
func parseUnit(node *Node) *File {
	tokens := node.Tokens
	if len(tokens) < 3 || closing(tokens, 0) != len(tokens)-1 || usesExtension(tokens) ||
		closers[tokens[1].Text] == "" && !slices.Contains(unitVerbs, tokens[1].Text) {
		return nil
	}
	p := &Parser{builder: builder{inUnit: true}}
	defer p.Close()
	unit := p.ParseOnce(node.Text[1 : len(node.Text)-1])
	items := slices.DeleteFunc(slices.Clone(unit.Items), isRemark)
	if len(items) != 1 || slices.ContainsFunc(unit.Errors, func(e Error) bool {
		return e.Severity == SeverityError && !slices.Contains(unitSlips, e.Code) && !inRemark(unit.Items, e)
	}) {
		return nil
	}
	return unit
}

// inRemark reports whether an error lies in an annotation, which is no part of the unit for Maude.
func inRemark(items []Item, e Error) bool {
	return slices.ContainsFunc(items, func(item Item) bool {
		return item.Contains(e.Start) && (isRemark(item) || inRemark(item.Body, e))
	})
}

// usesExtension finds what has the fixed syntax of Core Maude but not its
// meaning, such as upModule(NAT) without a quote.
func usesExtension(tokens []Token) bool {
	for i, t := range tokens {
		if slices.Contains(extensionWords, t.Text) {
			return true
		}
		if i+3 >= len(tokens) || tokens[i+1].Text != "(" {
			continue
		}
		argument, after := tokens[i+2].Text, tokens[i+3].Text
		namesModule := len(argument) > 1 && 'A' <= argument[0] && argument[0] <= 'Z' && argument == strings.ToUpper(argument)
		if t.Text == "upModule" && after == ")" || t.Text == "upTerm" && after == "," || t.Text == "up" && namesModule && !declaresOp(tokens, "up") {
			return true
		}
	}
	return false
}

func declaresOp(tokens []Token, name string) bool {
	for i, t := range tokens[1:] {
		if t.Text == name && (tokens[i].Text == "op" || tokens[i].Text == "ops") {
			return true
		}
	}
	return false
}

// followLoop notes whether parentheses are still for Full Maude: a loop command
// in a file that has not loaded it starts a language of the user's.
func (a *assembler) followLoop(decl Decl) {
	switch d := decl.(type) {
	case *Directive:
		a.loadsFullMaude = a.loadsFullMaude || d.LoadsFullMaude()
	case *Command:
		if d.Module != nil && d.Module.Name.Text == "FULL-MAUDE" {
			a.loadsFullMaude, a.ownLoop = true, false
		}
		a.ownLoop = a.ownLoop || d.Verb == "loop" && !a.loadsFullMaude
	}
}

// addUnit appends the items of a unit whose parentheses are at a place.
func (a *assembler) addUnit(items []Item, unit *File, parens Range) []Item {
	by := parens.Start + 1
	for _, e := range unit.Errors {
		a.report(e.shift(by))
	}
	for _, c := range unit.Comments {
		a.file.Comments = append(a.file.Comments, Comment{c.Shift(by), c.Bracketed})
	}
	for _, item := range a.shifted(unit.Items, by) {
		item.Parens = parens
		items = append(items, item)
	}
	return items
}

func (a *assembler) shifted(items []Item, by int32) []Item {
	items = slices.Clone(items)
	for i := range items {
		item := &items[i]
		item.Range, item.Body, item.AfterEOF = item.Shift(by), a.shifted(item.Body, by), a.afterEOF
		if item.Closer.Present() {
			item.Closer.Range = item.Closer.Shift(by)
		}
	}
	return items
}
