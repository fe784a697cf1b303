package model

// A Pushdown is an explorer whose states hold no stack of calls. It stops at each
// call that would push a frame, and at each return, so that it has finitely many
// states even where calls nest without bound. Successors gives only the rewrites.
type Pushdown interface {
	// Moves returns all that control steps lead to from a state.
	Moves(from State) (Moves, error)
	// Resume returns the state in which a caller goes on, once its call has returned a term.
	Resume(frame, result uint32) (State, error)
}

// Moves are the ways on from a state of a Pushdown. Calls and returns are silent:
// they are no step of an execution, and leave its term as it is.
type Moves struct {
	Steps   []Edge
	Calls   []Call
	Returns []uint32 // the terms that the running call may return
}

// A Call enters a strategy. Its frame stands for what the caller does afterwards.
type Call struct {
	Entry State
	Frame uint32
}
