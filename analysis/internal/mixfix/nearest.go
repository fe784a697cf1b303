package mixfix

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"

	"maudelens/internal/spelling"
)

// Nearest returns the name that a misspelling most likely stands for, or "".
func Nearest(text string, names []string) string {
	if near := nearest(text, names); len(near) > 0 {
		return near[0]
	}
	return ""
}

// nearest returns the names that a text may stand for, the likeliest first.
func nearest(text string, names []string) []string {
	qualified := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == text || unqualified(name) != text })
	slices.Sort(qualified)
	return append(qualified, faithful(text, spelling.Near(text, names))...)
}

// unqualified returns Elt for X$Elt, and List for List{Nat}.
func unqualified(name string) string {
	head, _, _ := strings.Cut(name, "{")
	return head[strings.LastIndexByte(head, '$')+1:]
}

// faithful drops the names that differ from a text by a sign or a negating
// prefix: they are near in spelling and far in meaning.
func faithful(text string, names []string) []string {
	if !strings.ContainsFunc(text, isAlphanumeric) {
		// Every short sign is near some other, such as <= and <.
		return slices.DeleteFunc(names, func(name string) bool { return min(len(name), len(text)) < len("|->") })
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return signsOf(name) != signsOf(text) || negates(name, text) || negates(text, name)
	})
}

// signsOf returns the characters of a token that may be operators. A hyphen is
// one only at the start.
func signsOf(text string) string {
	var signs []rune
	for i, r := range text {
		if !isAlphanumeric(r) && !strings.ContainsRune("_'?.`${},", r) && (r != '-' || i == 0) {
			signs = append(signs, r)
		}
	}
	return string(signs)
}

func negates(name, other string) bool {
	prefix, ok := strings.CutSuffix(strings.ToLower(name), strings.ToLower(other))
	return ok && slices.Contains([]string{"un", "in", "im", "ir", "no", "non", "not", "dis"}, strings.TrimSuffix(prefix, "-"))
}

func isAlphanumeric(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) }

// A vocabulary is some names of a scope. It is indexed on first use, so that
// each unknown name costs the same however many are declared.
type vocabulary struct {
	once      sync.Once
	index     *spelling.Index
	qualified map[string][]string
}

// vocabularies holds those of one scope.
type vocabularies struct{ terms, strategies, sorts vocabulary }

func (v *vocabulary) nearest(text string, names func() []string) []string {
	v.once.Do(func() {
		all := slices.Compact(slices.Sorted(slices.Values(names())))
		v.index, v.qualified = spelling.NewIndex(all), map[string][]string{}
		for _, name := range all {
			if short := unqualified(name); short != name {
				v.qualified[short] = append(v.qualified[short], name)
			}
		}
	})
	return slices.Concat(v.qualified[text], faithful(text, v.index.Near(text)))
}

func (s *Scope) nearestSorts(text string) []string {
	return s.vocabularies.sorts.nearest(text, func() []string { return slices.Collect(maps.Keys(s.sig.SortsByName)) })
}

func (s *Scope) nearestStrategies(text string) []string {
	return s.vocabularies.strategies.nearest(text, func() []string {
		return slices.Concat(slices.Collect(maps.Keys(s.labels())), slices.Collect(maps.Keys(s.sig.StratsByName)), strategyWords)
	})
}

// nearestInTerms looks among the variables, the operators and the words of the syntax.
func (s *Scope) nearestInTerms(text string) []string {
	return s.vocabularies.terms.nearest(text, func() []string {
		names := slices.Concat(slices.Collect(maps.Keys(s.variables)), slices.Collect(maps.Keys(s.sig.OpsByName)))
		return slices.AppendSeq(slices.AppendSeq(names, maps.Keys(s.words)), maps.Keys(s.fixed.words))
	})
}
