package project

import (
	"slices"
	"strings"
)

// Codes lists the codes of all diagnostics. None is ever removed, since a configuration may name it.
var Codes = strings.Fields(`
	action-variable ambiguous ambiguous-overload argument-count bad-annotation bad-attribute bad-configuration
	bad-import bad-instantiation bad-mapping bad-parameter bad-sort-name bad-view clashing-attributes
	comment-ends-early comment-swallows-code counterexample different-kinds file-too-large foreign-comment
	foreign-attribute full-maude glued-period growing-argument ignored-attribute ignored-top import-cycle impossible-action
	incomplete-view invalid-name kind-mismatch library-name limit load-cycle load-limit matchrew-variable
	misplaced misplaced-declaration missing-attribute missing-condition missing-end missing-period
	missing-satisfaction missing-space missing-token module-limit needs-parentheses nesting-limit no-parse
	non-tail-recursion not-a-state not-a-variable not-preregular not-refuted not-symmetric object-not-completed
	probabilistic-strategy proposition-never-true redeclared rule-never-fired state-without-sort strategy-count
	stuck-proposition subsort-cycle syntax-error typographic-character unbalanced unbound-rule-variable
	unbound-variable unclosed-comment unclosed-string undefined-proposition undefined-strategy underscore-count
	unexpected-condition unexpected-token unknown-attribute unknown-file unknown-keyword unknown-module
	unknown-rule-variable unknown-sort unknown-strategy unknown-token unknown-view unread-claim unreadable-file
	unused-mapping vacuous vacuous-part verdict-unknown wrong-end wrong-sign wrong-sort`)

// IsCode reports whether some diagnostic has a code.
func IsCode(word string) bool { return slices.Contains(Codes, word) }
