package logic

import "strings"

// Names holds the text of each proposition.
type Names []string

// longestText is where the text of a formula is cut. Shared subformulas could
// otherwise make it exponentially long.
const longestText = 120

// The precedences of Maude's syntax for formulas.
const (
	precUnary  = 53
	precAnd    = 55
	precOr     = 59
	precUntil  = 63
	precBinder = 64
)

// Text returns a formula in Maude's syntax, cut short if it is long.
func (n Names) Text(f *Formula) string {
	p := printer{names: n}
	p.print(f, precBinder)
	if p.cut {
		return strings.TrimRight(p.String(), " ") + " …"
	}
	return p.String()
}

type printer struct {
	strings.Builder
	names Names
	cut   bool
}

func (p *printer) write(text string) {
	if !p.cut {
		p.WriteString(text)
	}
}

func (p *printer) print(f *Formula, bound int) {
	if p.cut = p.cut || p.Len() > longestText; p.cut {
		return
	}
	prefix, infix, prec := p.syntax(f)
	if prec > bound {
		p.write("(")
		defer p.write(")")
	}
	p.write(prefix)
	switch {
	case f.Op == And || f.Op == Or:
		for i, operand := range f.Operands() {
			if i > 0 {
				p.write(infix)
			}
			p.print(operand, prec)
		}
	case infix != "":
		p.print(f.Left, prec-1)
		p.write(infix)
		p.print(f.Right, prec-1)
	case f.Right != nil:
		p.print(f.Right, prec)
	case f.Left != nil:
		p.print(f.Left, prec)
	}
}

var prefixes = map[Op]string{Not: "~ ", Next: "O ", All: "A ", Exists: "E "}

func (p *printer) syntax(f *Formula) (prefix, infix string, prec int) {
	switch {
	case f.IsEventually():
		return "<> ", "", precUnary
	case f.IsAlways():
		return "[] ", "", precUnary
	}
	switch f.Op {
	case True:
		return "True", "", 0
	case False:
		return "False", "", 0
	case Prop:
		return p.names[f.Prop], "", 0
	case Variable:
		return f.Name, "", 0
	case And:
		return "", ` /\ `, precAnd
	case Or:
		return "", ` \/ `, precOr
	case Until:
		return "", " U ", precUntil
	case Release:
		return "", " R ", precUntil
	case Diamond:
		return "<" + f.Actions.text() + "> ", "", precUnary
	case Box:
		return "[" + f.Actions.text() + "] ", "", precUnary
	case Mu:
		return "mu " + f.Name + " . ", "", precBinder
	case Nu:
		return "nu " + f.Name + " . ", "", precBinder
	}
	return prefixes[f.Op], "", precUnary
}

func (a Actions) text() string {
	switch {
	case len(a.Labels) == 0:
		return "."
	case a.Except:
		return " ~ " + strings.Join(a.Labels, " ") + " "
	}
	return " " + strings.Join(a.Labels, " ") + " "
}
