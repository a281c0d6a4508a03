package epmsim

import "slices"

// Change is something that a call has really changed. Login is empty for the edit of a
// group, whose Target is its name after the call.
type Change struct {
	Call          Call
	Target, Login string
	// JobID is empty for the edit of a group.
	JobID string
}

// Changes returns every change so far, oldest first. It lacks changes by hand.
func (s *Sim) Changes() []Change {
	defer s.lock()()
	return slices.Clone(s.changes)
}
