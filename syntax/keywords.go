package syntax

import (
	"strings"

	"maudelens/internal/spelling"
)

// The words here are those of grammar/symbols.h, with what each means.

var closers = map[string]string{
	"fmod": "endfm", "mod": "endm", "smod": "endsm", "omod": "endom", "obj": "endo",
	"fth": "endfth", "th": "endth", "sth": "endsth", "oth": "endoth", "view": "endv",
}

var (
	moduleKeywords      = strings.Fields("fmod mod smod omod fth th sth oth")
	endKeywords         = strings.Fields("endfm endm endsm endom endfth endth endsth endoth endv endo jbo")
	declarationKeywords = strings.Fields(`eq ceq op ops var vars sort sorts subsort subsorts rl crl mb cmb sd csd strat strats
		protecting including extending generated-by pr inc ex gb cq class subclass subclasses msg msgs`)
	mappingKeywords = strings.Fields("sort op var vars strat class attr msg label")
	topKeywords     = strings.Fields(`red reduce rew rewrite frew frewrite erew erewrite srew srewrite dsrew dsrewrite search
		match xmatch parse unify select show set load sload continue quit eof view fmod mod smod omod fth th sth oth`)

	operatorAttributes = strings.Fields(`ctor assoc comm id left-id right-id idem iter memo ditto config obj msg portal pconst
		metadata strat poly frozen prec gather format latex rpo special`)
	statementAttributes = strings.Fields("owise nonexec variant narrowing extension dnt label metadata print")
	renamingAttributes  = strings.Fields("prec gather format latex rpo")
	strategyAttributes  = []string{"metadata"}
)

var attributeSynonyms = map[string]string{
	"associative": "assoc", "commutative": "comm", "constructor": "ctor", "configuration": "config",
	"id:": "id", "identity:": "id", "idempotent": "idem", "iterated": "iter", "message": "msg", "object": "obj",
	"otherwise": "owise", "polymorphic": "poly", "precedence": "prec", "strategy": "strat",
}

var verbSynonyms = map[string]string{
	"red": "reduce", "cred": "creduce", "sred": "sreduce", "rew": "rewrite", "frew": "frewrite", "erew": "erewrite",
	"srew": "srewrite", "dsrew": "dsrewrite", "nar": "narrow", "cont": "continue", "variants": "get variants",
	"q": "quit", "push": "pushd",
}

var importSynonyms = map[string]string{
	"pr": "protecting", "ex": "extending", "inc": "including", "gb": "generated-by", "us": "including", "using": "including",
}

func usual(synonyms map[string]string, word string) string {
	if name, ok := synonyms[word]; ok {
		return name
	}
	return word
}

// nearest returns the first of the candidates that are closest to a misspelt
// word, or "" if none is close.
func nearest(word string, candidates []string) string {
	best, bound := "", 2+len(word)/5
	if len(word) > 2*len("subclasses") {
		return ""
	}
	for _, candidate := range candidates {
		if d := spelling.Distance([]rune(strings.ToLower(word)), []rune(candidate)); d < min(bound, len(word)) {
			best, bound = candidate, d
		}
	}
	return best
}
