package operator_test

import (
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin/builtintest"
	"maudelens/engine/internal/check/operator"
	"maudelens/engine/internal/meta"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
)

func TestReductions(t *testing.T) {
	builtintest.Run(t, func(scope theory.Scope) rewrite.Hooks { return meta.Hooks(scope, operator.Hooks(space.Budget{})) })
}
