package epm_test

import (
	"sync"
	"testing"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

// sideBySide runs ten removals at once on one client, and returns their errors.
func (w world) sideBySide() []error {
	client, ctx := epm.NewClient(w.config), w.ctx()
	errs := make([]error, 10)
	var wg sync.WaitGroup
	for i := range errs {
		wg.Go(func() { _, errs[i] = client.RemoveUsers(ctx, planners, []string{"jdoe"}) })
	}
	wg.Wait()
	return errs
}

func TestWrongPasswordIsTriedOnce(t *testing.T) {
	for signInPage, kind := range map[bool]epm.Kind{false: epm.BadPassword, true: epm.Diverted} {
		inEachVersion(t, func(w world) {
			w.sim.SetQuirks(epmsim.Quirks{SignInPage: signInPage})
			w.config.Credentials = epm.Basic{Username: epmsim.SampleUsername, Password: "wrong"}
			// An outage first proves nothing about the password.
			w.sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 12, Reply: epmsim.Respond(503, "")})
			for _, err := range w.sideBySide() {
				wantError(w, err, kind)
			}
			if got := w.sim.FailedSignIns(); got != 1 {
				w.Errorf("%d failed sign-ins, want 1", got)
			}
		})
	}
}

func TestAccessTokenWorksUntilItIsRevoked(t *testing.T) {
	inWorld(t, func(w world) {
		w.config.Credentials = epm.AccessToken(w.sim.NewAccessToken(epmsim.SampleUsername))
		w.mustRemove("jdoe")
		w.sim.RevokeAccessTokens()
		wantError(w, w.list(), epm.BadToken, "Token Expired")
	})
}
