// Package epmsim simulates the parts of Oracle Cloud EPM that the provider
// uses. It is built from Oracle's documentation, not from captured traffic, and
// makes up any message that Oracle does not publish.
//
// It shares no code or wire type with the client, so that it can catch the
// client out.
package epmsim

import (
	"net/http"
	"strings"
	"sync"
	"time"
)

// Sim is one environment and its identity domain. It is an http.Handler, and
// safe for concurrent use.
type Sim struct {
	routes *http.ServeMux

	mu            sync.Mutex
	quirks        Quirks
	readsServed   int
	omitted       string // The key of what the read that is being served leaves out.
	jobTime       time.Duration
	users         map[string]User
	joinedAt      map[string]time.Time // When a call gave a user a first predefined role.
	roles         map[string]*role
	groups        *lagged[*group]
	twins         []*group
	groupsMade    int
	refused       map[record]bool
	files         map[string][]byte
	jobs          []*job
	changes       []Change
	clients       map[string]OAuthClient
	accessTokens  map[string]accessToken
	refreshTokens map[string]*refreshToken
	usedJWTIDs    map[string]bool
	secrets       []string
	failedSignIns int
	faults        []*Fault
	requests      []Request
}

// New returns an environment with no users and no groups.
func New() *Sim {
	s := &Sim{
		jobTime:       50 * time.Millisecond,
		users:         map[string]User{},
		joinedAt:      map[string]time.Time{},
		roles:         map[string]*role{},
		groups:        newLagged[*group](),
		refused:       map[record]bool{},
		files:         map[string][]byte{},
		clients:       map[string]OAuthClient{},
		accessTokens:  map[string]accessToken{},
		refreshTokens: map[string]*refreshToken{},
		usedJWTIDs:    map[string]bool{},
	}
	for _, name := range append([]string{MigrationsAdminister, AccessControlManage, AccessControlView, AdHocCreate, DrillThrough}, predefinedRoles...) {
		s.role(name)
	}
	s.routes = s.newRoutes()
	return s
}

// lock also ends the jobs that are due, so that they need no goroutine.
func (s *Sim) lock() (unlock func()) {
	s.mu.Lock()
	s.endDueJobs()
	return s.mu.Unlock
}

func fold(name string) string { return strings.ToLower(name) }
