package syntax

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"maudelens/internal/lazy"
)

// Full Maude takes each module, view or command in parentheses. Most such units
// are Core Maude, and become ordinary items. The others stay *FullMaude.

var (
	// unitVerbs are the commands that mean the same in Full Maude.
	unitVerbs = strings.Fields("red reduce rew rewrite frew frewrite erew erewrite srew srewrite dsrew dsrewrite search match xmatch parse unify select set show")
	// unitSlips are the errors that no extension of the language explains.
	unitSlips = []string{codeMissingPeriod, codeGluedPeriod, codeMissingSpace, codeWrongEnd}
	// plainModules are the modules whose declarations are the same in Full Maude.
	plainModules = strings.Fields("fmod mod omod fth th oth")
	// extensionWords are modules and arrows that only Full Maude has.
	extensionWords = strings.Fields("CONFIGURATION+ META-MODULE-SIGNATURE ~>1 ~>+ ~>* ~>!")
	fullMaudeFile  = lazy.Regexp(`^full-maude[-.\d]*[a-z]?(\.maude)?$`)
)

// LoadsFullMaude reports whether the directive names a release of Full Maude.
func (d *Directive) LoadsFullMaude() bool { return fullMaudeFile().MatchString(path.Base(d.Path.Text)) }

// parseUnit returns what lies between the parentheses of a node, if that is one
// module, view or command of Core Maude, perhaps with slips. Otherwise it returns
// what is not Core Maude.
func parseUnit(node *Node) (*File, Error) {
	tokens := node.Tokens
	foreign := func(t Token, format string) (*File, Error) {
		return nil, newError(t.Range, codeFullMaude, fmt.Sprintf(format, quoted(t.Text)))
	}
	if len(tokens) < 3 || closers[tokens[1].Text] == "" && !slices.Contains(unitVerbs, tokens[1].Text) {
		return foreign(tokens[min(1, len(tokens)-1)], "%s starts no module, view or command that is analysed in parentheses")
	}
	if word, found := findExtension(tokens); found {
		return foreign(word, "%s is used as only Full Maude allows")
	}
	// After an end keyword or a period, a parenthesis is the unit's, even if another lacks its partner.
	last, inside := len(tokens)-1, node.Text[1:]
	closed := closing(tokens, 0) == last || tokens[last].Text == ")" && (tokens[last-1].Text == "." || slices.Contains(endKeywords, tokens[last-1].Text))
	if closed {
		inside = node.Text[1:tokens[last].Start]
	}
	p := &Parser{builder: builder{inUnit: true}}
	defer p.Close()
	unit := p.ParseOnce(inside)
	for _, e := range unit.Errors {
		if e.Severity == SeverityError && !inRemark(unit.Items, e) && !isSlip(unit, e) {
			return nil, e.shift(1)
		}
	}
	items := slices.DeleteFunc(slices.Clone(unit.Items), isRemark)
	if len(items) != 1 {
		return foreign(tokens[0], "this %s has more than one module, view or command")
	}
	if c, ok := items[0].Decl.(*Command); ok && c.Module != nil && c.Module.Form != Named {
		return nil, newError(c.Module.Shift(items[0].Start+1), codeFullMaude, "only Full Maude takes a module expression in a command")
	}
	if !closed {
		e := newError(Range{-1, 0}, codeUnbalanced, "this `(` is never closed")
		e.Fixes = insertion("Add `)` after "+quoted(tokens[last].Text), tokens[last].End-1, ")")
		unit.Errors = slices.Insert(unit.Errors, 0, e)
	}
	return unit, Error{}
}

// isSlip reports whether an error in a unit is one for Full Maude too. What that
// adds lies in headers, imports and views, and in the old spellings of a sort's
// parameters. Tools built on it have modules with keywords of their own, or smod.
func isSlip(unit *File, e Error) bool {
	if slices.Contains(unitSlips, e.Code) {
		return true
	}
	i := slices.IndexFunc(unit.Items, func(item Item) bool { return !isRemark(item) })
	if i < 0 || !slices.Contains(plainModules, unit.Items[i].Decl.Base().Keyword.Text) {
		return false
	}
	module := unit.Items[i]
	if e.Code == codeMissingEnd || e.Code == codeForeignComment {
		return true
	}
	j := slices.IndexFunc(module.Body, func(item Item) bool { return !isRemark(item) && item.Contains(e.Start) })
	if j < 0 {
		return len(module.Decl.Base().Tokens) == 2 && e.Code == codeMissingToken // only `is` is missing
	}
	switch item := module.Body[j]; item.Decl.(type) {
	case *Statement:
		return e.Code != codeUnknownAttribute || len(e.Fixes) > 0
	case *SortDecl, *SubsortDecl, *OpDecl, *VarDecl, *ClassDecl:
		return (e.Code != codeUnknownAttribute || len(e.Fixes) > 0) && e.Code != codeBadSortName && !hasOldParameters(item, e)
	case *Invalid:
		return e.Code == codeUnknownKeyword || e.Code == codeTypographic
	}
	return false
}

// hasOldParameters reports whether a declaration may have a sort like List(X) or List[X].
func hasOldParameters(item Item, e Error) bool {
	tokens := item.Decl.Base().Tokens
	for i, t := range tokens[1:] {
		before := tokens[i]
		named := before.End == t.Start && isCapitalised(before)
		if (t.Text == "(" || t.Text == "[") && (named || item.Start+t.Start == e.Start && e.Code != codeUnbalanced) {
			return true
		}
	}
	return false
}

// inRemark reports whether an error lies in an annotation, which is no part of the unit for Maude.
func inRemark(items []Item, e Error) bool {
	return slices.ContainsFunc(items, func(item Item) bool {
		return item.Contains(e.Start) && (isRemark(item) || inRemark(item.Body, e))
	})
}

// findExtension finds what has the fixed syntax of Core Maude but not its
// meaning, such as upModule(NAT) without a quote.
func findExtension(tokens []Token) (Token, bool) {
	for i, t := range tokens {
		if slices.Contains(extensionWords, t.Text) {
			return t, true
		}
		// Core Maude has the attribute before its class.
		if t.Text == "attr" && i+4 < len(tokens) && tokens[i+2].Text == "." && tokens[i+4].Text == "to" && isCapitalised(tokens[i+1]) && !isCapitalised(tokens[i+3]) {
			return t, true
		}
		if i+3 >= len(tokens) || tokens[i+1].Text != "(" {
			continue
		}
		argument, after := tokens[i+2].Text, tokens[i+3].Text
		namesModule := len(argument) > 1 && 'A' <= argument[0] && argument[0] <= 'Z' && argument == strings.ToUpper(argument)
		if t.Text == "upModule" && after == ")" || t.Text == "upTerm" && after == "," || t.Text == "up" && namesModule && !declaresOp(tokens, "up") {
			return t, true
		}
	}
	return Token{}, false
}

func isCapitalised(t Token) bool { return 'A' <= t.Text[0] && t.Text[0] <= 'Z' }

func declaresOp(tokens []Token, name string) bool {
	for i, t := range tokens[1:] {
		if t.Text == name && (tokens[i].Text == "op" || tokens[i].Text == "ops") {
			return true
		}
	}
	return false
}

// Cause says where the unit stops being Core Maude, and why. The unit starts at an offset of the text.
func (u *FullMaude) Cause(text string, offset int32) string {
	if u.unit != nil {
		return "it follows a `loop` command, so it is for a language of your own"
	}
	line, column := NewLines(text).Position(offset + u.foreign.Start)
	return fmt.Sprintf("at line %d, column %d: %s", line+1, column+1, u.foreign.Message)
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
