package epmsim

import (
	"io"
	"net/http"
)

// Fault disturbs requests of one kind.
type Fault struct {
	Call Call
	// Times is how many requests it disturbs; all of them if zero.
	Times int
	// Before runs first, and may change the simulator.
	Before func()
	// Reply, if set, is sent in place of the simulator's.
	Reply http.HandlerFunc
	// AfterActing lets the request take effect although Reply is sent.
	AfterActing bool
	// Omit is a login or a group that a list or a role report leaves out.
	Omit string

	hits int
}

// Inject adds a fault. Faults on one call apply in the order of injection.
func (s *Sim) Inject(fault Fault) {
	defer s.lock()()
	s.faults = append(s.faults, &fault)
}

// ClearFaults ends every fault.
func (s *Sim) ClearFaults() {
	defer s.lock()()
	s.faults = nil
}

func (s *Sim) nextFault(call Call) Fault {
	for _, fault := range s.faults {
		if fault.Call == call && (fault.Times == 0 || fault.hits < fault.Times) {
			fault.hits++
			return *fault
		}
	}
	return Fault{}
}

// Respond answers with a fixed status and body.
func Respond(code int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(code)
		_, _ = io.WriteString(w, body)
	}
}

// WebPage answers as a sign-in page does.
func WebPage(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html")
	_, _ = io.WriteString(w, "<html><head><title>Sign In</title></head></html>")
}

// HangUp closes the connection without a reply.
func HangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

// Stall sends nothing until the client gives up.
func Stall(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }
