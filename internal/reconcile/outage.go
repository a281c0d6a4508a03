package reconcile

import (
	"context"
	"errors"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// ErrDown is the error of a write that was not sent, because it would only have timed out.
var ErrDown = errors.New("not sent, because an earlier write timed out and EPM did not answer a read after it")

// The read that tells an outage from a slow write gets that write's timeout, within these bounds.
const (
	shortestProbe = 2 * time.Second
	longestProbe  = 10 * time.Second
)

// outage stops the writes of a run from each waiting out a whole timeout while EPM is down.
// It ends with the next answer to any request. It is safe for concurrent use.
type outage struct {
	client *epm.Client

	// lock is held during the probe, so that waiting writes learn its result first. It is
	// a channel, since the tests' fake clock stands still while anyone waits for a mutex.
	lock chan struct{}
	// expired is the longest timeout that has passed in this outage. It is zero if there is none.
	expired time.Duration
	// answers is the client's count when the outage was found.
	answers uint64
}

func newOutage(client *epm.Client) *outage {
	return &outage{client: client, lock: make(chan struct{}, 1)}
}

// stops reports whether a write with this timeout has no better chance than one that has failed.
func (o *outage) stops(timeout time.Duration) bool {
	o.lock <- struct{}{}
	defer func() { <-o.lock }()
	return o.lasts() && timeout <= o.expired
}

// lasts needs the lock to be held.
func (o *outage) lasts() bool {
	return o.expired > 0 && o.client.Answers() == o.answers
}

// probe follows a write that has timed out.
func (o *outage) probe(ctx context.Context, timeout time.Duration) {
	o.lock <- struct{}{}
	defer func() { <-o.lock }()
	if o.lasts() {
		o.expired = max(o.expired, timeout)
		return
	}
	o.expired = 0
	o.answers = o.client.Answers()
	ctx, cancel := context.WithTimeout(ctx, min(max(timeout, shortestProbe), longestProbe))
	defer cancel()
	// Any name makes the reply short. That of the write could be the one slow group.
	_, err := o.client.GroupsNamed(ctx, directory.ServiceAdministrator)
	if err != nil && !epm.IsDenial(err) {
		o.expired = timeout
	}
}
