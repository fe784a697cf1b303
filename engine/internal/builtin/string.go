package builtin

import (
	"math"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

const (
	whiteSpace = " \t\n\v\f\r"
	// longestString keeps a runaway concatenation within what a term can hold.
	longestString = 1 << 28
)

func isUpper(b byte) bool   { return 'A' <= b && b <= 'Z' }
func isLower(b byte) bool   { return 'a' <= b && b <= 'z' }
func isDigit(b byte) bool   { return '0' <= b && b <= '9' }
func isLetter(b byte) bool  { return isUpper(b) || isLower(b) }
func isGraphic(b byte) bool { return ' ' < b && b <= '~' }
func isControl(b byte) bool { return b < ' ' || b == 127 }
func isSpace(b byte) bool   { return strings.IndexByte(whiteSpace, b) >= 0 }

var (
	characterClasses = map[string]func(byte) bool{
		"cntrl": isControl, "space": isSpace, "graph": isGraphic, "alpha": isLetter,
		"isupper": isUpper, "islower": isLower, "digit": isDigit,
		"print":  func(b byte) bool { return b == ' ' || isGraphic(b) },
		"blank":  func(b byte) bool { return b == ' ' || b == '\t' },
		"punct":  func(b byte) bool { return isGraphic(b) && !isLetter(b) && !isDigit(b) },
		"alnum":  func(b byte) bool { return isLetter(b) || isDigit(b) },
		"xdigit": func(b byte) bool { return strings.IndexByte("0123456789abcdefABCDEF", b) >= 0 },
	}
	stringMaps = map[string]func(string) string{
		"upperCase": func(s string) string { return flipCase(s, isLower) },
		"lowerCase": func(s string) string { return flipCase(s, isUpper) },
		"ltrim":     func(s string) string { return strings.TrimLeft(s, whiteSpace) },
		"rtrim":     func(s string) string { return strings.TrimRight(s, whiteSpace) },
		"trim":      func(s string) string { return strings.Trim(s, whiteSpace) },
	}
	stringTests = map[string]func(a, b string) bool{
		"<":          func(a, b string) bool { return compare(a, b) < 0 },
		"<=":         func(a, b string) bool { return compare(a, b) <= 0 },
		">":          func(a, b string) bool { return compare(a, b) > 0 },
		">=":         func(a, b string) bool { return compare(a, b) >= 0 },
		"startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix,
	}
)

// compare takes bytes as signed, as Maude does, so those beyond ASCII come first.
func compare(a, b string) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return int(a[i]^0x80) - int(b[i]^0x80)
		}
	}
	return len(a) - len(b)
}

// flipCase works on bytes, since a string need not be UTF-8.
func flipCase(s string, chosen func(byte) bool) string {
	out := []byte(s)
	for i, b := range out {
		if chosen(b) {
			out[i] ^= 'a' - 'A'
		}
	}
	return string(out)
}

func bindString(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
	code := Code(op)
	class, mapping, test := characterClasses[code], stringMaps[code], stringTests[code]
	switch {
	case class != nil && declared(p, op, aString, aBool):
		return onCharacter(func(w *rewrite.Worker, b byte) term.Term { return w.MakeBool(class(b)) })
	case code == "ascii" && declared(p, op, aString, aNumber):
		return onCharacter(func(w *rewrite.Worker, b byte) term.Term { return w.MakeInt64(op.Range, int64(b)) })
	case mapping != nil && declared(p, op, aString, aString):
		return onString(func(w *rewrite.Worker, s string) term.Term { return makeString(w, op, mapping(s)) })
	case code == "length" && declared(p, op, aString, aNumber):
		return onString(func(w *rewrite.Worker, s string) term.Term { return w.MakeInt64(op.Range, int64(len(s))) })
	case test != nil && declared(p, op, aString, aString, aBool):
		return onStrings(func(w *rewrite.Worker, a, b string) term.Term { return w.MakeBool(test(a, b)) })
	case code == "+" && declared(p, op, aString, aString, aString):
		return onStrings(func(w *rewrite.Worker, a, b string) term.Term {
			if len(a)+len(b) > longestString {
				w.Fail(&rewrite.LimitError{Limit: rewrite.StringSize})
			}
			return w.Concat(op.Range.String, a, b)
		})
	case code == "char" && declared(p, op, aNumber, aString):
		return character(op)
	case code == "substr" && declared(p, op, aString, aNumber, aNumber, aString):
		return substring(op)
	case code == "find" && declared(p, op, aString, aString, aNumber, aNumber):
		return finder(p, op, findForward)
	case code == "rfind" && declared(p, op, aString, aString, aNumber, aNumber):
		return finder(p, op, findBackward)
	}
	return bindConversion(p, op)
}

// stringOf returns a view of a literal, which lasts while the built-in runs.
func stringOf(w *rewrite.Worker, t term.Term) (string, bool) {
	if op := w.Op(t); op == nil || op != op.Range.String {
		return "", false
	}
	return w.Peek(t), true
}

// indexOf returns a natural number, cut down to a size that no string reaches.
func indexOf(w *rewrite.Worker, t term.Term) (int, bool) {
	if small, ok := w.Int64(t); ok {
		return int(min(small, math.MaxInt32)), small >= 0
	}
	huge := w.Int(t)
	return math.MaxInt32, huge != nil && huge.Sign() > 0
}

func makeString(w *rewrite.Worker, op *theory.Op, s string) term.Term {
	return w.MakeText(op.Range.String, s)
}

func onString(f func(w *rewrite.Worker, s string) term.Term) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if s, ok := stringOf(w, args[0]); ok {
			return f(w, s)
		}
		return term.None
	}
}

func onCharacter(f func(w *rewrite.Worker, b byte) term.Term) rewrite.Builtin {
	return onString(func(w *rewrite.Worker, s string) term.Term {
		if len(s) != 1 {
			return term.None
		}
		return f(w, s[0])
	})
}

func onStrings(f func(w *rewrite.Worker, a, b string) term.Term) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		a, first := stringOf(w, args[0])
		b, second := stringOf(w, args[1])
		if !first || !second {
			return term.None
		}
		return f(w, a, b)
	}
}

func character(op *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		if code, ok := indexOf(w, args[0]); ok && code <= math.MaxUint8 {
			return makeString(w, op, string([]byte{byte(code)}))
		}
		return term.None
	}
}

func substring(op *theory.Op) rewrite.Builtin {
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		s, isString := stringOf(w, args[0])
		start, hasStart := indexOf(w, args[1])
		length, hasLength := indexOf(w, args[2])
		if !isString || !hasStart || !hasLength {
			return term.None
		}
		s = s[min(start, len(s)):]
		return makeString(w, op, s[:min(length, len(s))])
	}
}

func findForward(s, part string, start int) int {
	if start > len(s) {
		return -1
	}
	if at := strings.Index(s[start:], part); at >= 0 {
		return start + at
	}
	return -1
}

func findBackward(s, part string, start int) int {
	return strings.LastIndex(s[:min(min(start, len(s))+len(part), len(s))], part)
}

func finder(p *rewrite.Program, op *theory.Op, find func(s, part string, start int) int) rewrite.Builtin {
	notFound := constructor(p, op, "", "notFound", 0)
	if hook := op.Special.TermHooks["notFoundTerm"]; hook != nil && len(hook.Args) == 0 {
		notFound = hook.Op
	}
	if notFound == nil {
		return Unsupported(op)
	}
	return func(w *rewrite.Worker, args []term.Term) term.Term {
		s, first := stringOf(w, args[0])
		part, second := stringOf(w, args[1])
		start, third := indexOf(w, args[2])
		if !first || !second || !third {
			return term.None
		}
		if at := find(s, part, start); at >= 0 {
			return w.MakeInt64(op.Range, int64(at))
		}
		return w.Make(notFound)
	}
}
