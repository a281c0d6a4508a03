package main

import (
	"errors"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

func loadFile(t *testing.T, content string) (*epmsim.Sim, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "my access.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return simFromFile(path, time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC))
}

func TestSimulatorHasTodaysAccessAndEveryName(t *testing.T) {
	sim, err := loadFile(t, `User Login,Role,Group,From,Until
amy,viewer,Audit
amy,Run Integration,Tax,2030-01-01,
bob,,AUDIT
cy
`)
	if err != nil {
		t.Fatal(err)
	}
	groups := sim.Groups()
	for what, isSo := range map[string]bool{
		"Audit has both members":           slices.Equal(groups["Audit"].Members, []string{"amy", "bob"}),
		"Tax is empty":                     groups["Tax"].Type == "EPM" && len(groups["Tax"].Members) == 0,
		"the sample's groups are left out": len(groups) == 3,
		"amy is only a Viewer":             slices.Equal(sim.Roles("amy"), []string{epmsim.Viewer}),
		"bob has User through a group":     sim.Holds("bob", epmsim.UserRole) && sim.Roles("bob") == nil,
		"cy has nothing":                   !sim.Holds("cy", epmsim.UserRole),
	} {
		if !isSo {
			t.Errorf("not so: %s; the groups are %+v", what, groups)
		}
	}
}

func TestFileThatCannotBeReadStopsTheSimulator(t *testing.T) {
	if _, err := loadFile(t, "User Login,Role,Until\namy,User,03/04/2027\n"); err == nil || !strings.Contains(err.Error(), `my access.csv": line 2 has "03/04/2027"`) {
		t.Errorf("a broken file: %v", err)
	}
	if err := serve(t.Context(), filepath.Join(t.TempDir(), "missing.csv")); !os.IsNotExist(err) {
		t.Errorf("a missing file: %v", err)
	}
}

func TestExportedEnvironmentIsAdoptedFromTheSimulatorWithNoChange(t *testing.T) {
	box, err := sandbox.New(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer box.Close()
	// run applies an example, and then runs a command.
	run := func(sim *epmsim.Sim, example, accessFile string, command ...string) string {
		server := httptest.NewServer(sim)
		defer server.Close()
		w, err := box.NewWorkspace()
		if err != nil {
			t.Fatal(err)
		}
		w.Env = append(w.Env, sandbox.SampleEnv(server.URL)...)
		if err := errors.Join(w.Copy(filepath.Join(box.Checkout, "examples", example)), w.Write("access.csv", accessFile)); err != nil {
			t.Fatal(err)
		}
		var printed string
		for _, words := range [][]string{{"init"}, {"apply", "-auto-approve"}, command} {
			if len(words) > 0 {
				if printed, err = w.Run(t.Context(), 0, words[0], words[1:]...); err != nil {
					t.Fatal(err)
				}
			}
		}
		return printed
	}

	original := epmsim.NewSample()
	original.SetUser(epmsim.User{Login: "=cmd", Roles: []string{epmsim.Viewer, "Run Integration"}})
	original.SetUser(epmsim.User{Login: "Contractor"})
	original.SetGroup(epmsim.Group{Name: "Outside", Type: "IDCS", Members: []string{"Contractor"}, Roles: []string{epmsim.Viewer}})
	original.SetGroup(epmsim.Group{Name: "00123, Ltd", Members: []string{"=cmd", "Contractor"}})
	exported := run(original, "access-export", "", "output", "-raw", "csv")

	rehearsal, err := loadFile(t, exported)
	if err != nil {
		t.Fatal(err)
	}
	printed := run(rehearsal, "access", exported)
	if !strings.Contains(printed, "Access changes for nobody") || len(rehearsal.Changes()) > 0 {
		t.Errorf("the adoption changed %v, and printed:\n%s", rehearsal.Changes(), printed)
	}
}
