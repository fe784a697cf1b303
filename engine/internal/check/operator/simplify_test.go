package operator_test

import (
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin/builtintest"
	"maudelens/engine/internal/check/operator"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
)

func TestSimplifier(t *testing.T) {
	builtintest.Run(t, func(theory.Scope) rewrite.Hooks { return operator.Hooks(space.Budget{}) })
}
