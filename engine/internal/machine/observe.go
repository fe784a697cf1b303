package machine

import (
	"context"

	"maudelens/engine/internal/rewrite"
)

type observerKey struct{}

// Observing returns a context under which the program of each new worker reports
// to an observer, if its mode is traced. So any question can be observed as it is.
func Observing(ctx context.Context, observer rewrite.Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, observer)
}

// ObserverOf returns the observer of a context, or nil.
func ObserverOf(ctx context.Context) rewrite.Observer {
	observer, _ := ctx.Value(observerKey{}).(rewrite.Observer)
	return observer
}
