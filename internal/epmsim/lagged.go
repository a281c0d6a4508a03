package epmsim

import (
	"maps"
	"slices"
	"time"
)

// lagged is a map whose readers may not see the API's latest changes yet.
// Changes by hand go straight into now, and show at once.
type lagged[V comparable] struct {
	now     map[string]V
	changes []change[V]
}

type change[V comparable] struct {
	key string
	was V
	at  time.Time
}

func newLagged[V comparable]() *lagged[V] { return &lagged[V]{now: map[string]V{}} }

// write deletes the key if the value is zero.
func (l *lagged[V]) write(key string, value V, at time.Time) {
	l.changes = append(l.changes, change[V]{key, l.now[key], at})
	put(l.now, key, value)
}

// shown returns the map as a reader sees it. Callers must not change it.
func (l *lagged[V]) shown(lag time.Duration) map[string]V {
	if lag == 0 {
		return l.now
	}
	shown := maps.Clone(l.now)
	for _, c := range slices.Backward(l.changes) {
		if time.Since(c.at) < lag {
			put(shown, c.key, c.was)
		}
	}
	return shown
}

func put[V comparable](m map[string]V, key string, value V) {
	var zero V
	if m[key] = value; value == zero {
		delete(m, key)
	}
}
