package access

import "time"

// DatedStep is a step that a later apply will take, or one of the resource's own writes that no read
// has shown yet. The latter says whose doing a change is, where UnseenAccess says what is left to take.
// Its JSON is part of the state format.
type DatedStep struct {
	Login  string `json:"login"`
	IsRole bool   `json:"is_role,omitempty"`
	// Name is empty for the later loss of all access.
	Name string    `json:"name"`
	Give bool      `json:"give,omitempty"`
	At   time.Time `json:"at"`
	// Accepted means that EPM reported success. Only an offboarding keeps it, for a role.
	Accepted bool `json:"accepted,omitempty"`
}

func (s Step) dated(at time.Time) DatedStep {
	return DatedStep{Login: s.Login, IsRole: s.Target.IsRole, Name: s.Target.Name, Give: s.Give, At: at}
}

func (d DatedStep) target() Target { return Target{IsRole: d.IsRole, Name: d.Name} }

func (d DatedStep) step() Step { return Step{Login: d.Login, Target: d.target(), Give: d.Give} }

// mayStillShow is the one rule for how long a write is waited for. One that has not shown
// after an hour did not happen.
func mayStillShow(sentAt, now time.Time) bool {
	return now.Sub(sentAt) < time.Hour
}
