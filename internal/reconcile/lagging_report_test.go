package reconcile_test

import (
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestRoleThatALaggingReportHidesBehindALostGroupIsTaken(t *testing.T) {
	// Each pattern lets another of the apply's reads lag.
	for position := range 8 {
		inWorld(t, epm.V2, func(t *testing.T, w *world) {
			lags := make([]time.Duration, 8)
			lags[position] = 3 * time.Second
			w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{epmsim.UserRole, adHoc}})
			w.sim.SetGroup(epmsim.Group{Name: explorers, Members: []string{"bob", "jdoe"}, Roles: []string{adHoc}})
			w.sim.SetQuirks(epmsim.Quirks{BothWays: epmsim.BothWaysShowsGroup, UnevenLag: lags})
			roster := &rosterResource{config: access.Roster{Users: map[string]access.Access{"bob": {Roles: []string{epmsim.UserRole}}}}}
			if m := w.apply(t.Context(), roster); m.HasError() {
				t.Fatal(m)
			}
			wantEqual(t, "roles of bob", w.sim.Roles("bob"), epmsim.UserRole)
		})
	}
}
