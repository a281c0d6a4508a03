package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const (
	group  = "Finance Planners"
	mover  = "rkhan"
	leaver = "pnovak"
)

// act runs in a copy of one example, against a simulator of its own.
type act struct {
	example string
	// status is the line that shows how EPM stands.
	status func(*epmsim.Sim) string
	// unshown are how the paragraphs start that the act leaves out of Terraform's output.
	unshown []string
	steps   []step
}

type step struct {
	story  string
	byHand func(*epmsim.Sim)
	// dropRows and addRows edit the example's access.csv.
	dropRows, addRows []string
	// quiet shows only the last line of Terraform's output.
	quiet bool
	// showsAuditLog prints the audit log's lines about the leaver.
	showsAuditLog bool
	args          []string
	exitCode      int
	// outcome, if set, is how the status must end afterwards.
	outcome string
}

func acts() []act {
	const stayers = ": asmith, mlee"
	lastDay := time.Now().AddDate(0, 0, 30).Format(time.DateOnly)
	return []act{
		{example: "quickstart", status: membersOf(group), steps: []step{
			{
				story: "1. A pull request lists two leavers, one of them mistyped. The plan notices.",
				args:  []string{"plan", `-var=logins=["jdoee", "john.doe@example.com"]`},
			},
			{
				story: "2. The typo is mended, and an intern whose account is gone joins the list.\n" +
					"   Apply removes the two members and reports the record that failed.",
				args: []string{"apply", "-auto-approve"}, outcome: stayers,
			},
			{
				story:  "3. Someone adds jdoe back by hand. The next plan catches it, and exits with 2.",
				byHand: func(sim *epmsim.Sim) { sim.AddMember(group, "jdoe") },
				args:   []string{"plan", "-detailed-exitcode", "-out=drift.tfplan"}, exitCode: 2,
			},
			{story: "4. Apply removes jdoe again, and nobody else.", args: []string{"apply", "drift.tfplan"}, outcome: stayers},
		}},
		{example: "leavers-by-group", status: membersOf("FP&A (EU)"), unshown: []string{"  # epm_group_user_removal"}, steps: []step{
			{
				story:  "5. HR sends one file for three groups, and has deactivated pnovak already. The plan says that EPM will refuse that member.",
				byHand: func(sim *epmsim.Sim) { sim.SetDeactivated(leaver, true) },
				args:   []string{"plan"},
			},
			{
				story:  "6. HR reactivates the account for one apply, which removes everyone in the file.",
				byHand: func(sim *epmsim.Sim) { sim.SetDeactivated(leaver, false) },
				args:   []string{"apply", "-auto-approve"}, quiet: true, outcome: ": asmith",
			},
		}},
		{example: "access", status: people, unshown: []string{"(and one more", "  # epm_access"}, steps: []step{
			{
				story:   "7. Another environment keeps everyone's access in one file. The file matches EPM, so the first apply writes nothing.",
				args:    []string{"apply", "-auto-approve"},
				quiet:   true,
				outcome: "nbaker has: nothing\nrkhan has: EU Analysts, the role User\npnovak has: FP&A (EU), the role User",
			},
			{
				story: "8. One change to access.csv: nbaker joins for 30 days, rkhan moves to another group, and pnovak leaves.\n" +
					"   The summary shows all of it, and the audit log records each write.",
				showsAuditLog: true,
				dropRows:      []string{"rkhan,,EU Analysts", "pnovak,User,", "pnovak,,FP&A (EU)"},
				addRows:       []string{"nbaker,Viewer,EU Analysts,," + lastDay, "rkhan,,Finance Planners", "pnovak"},
				args:          []string{"apply", "-auto-approve"},
				outcome:       "nbaker has: EU Analysts, the role Viewer\nrkhan has: Finance Planners, the role User\npnovak has: nothing",
			},
		}},
	}
}

func membersOf(name string) func(*epmsim.Sim) string {
	return func(sim *epmsim.Sim) string {
		return fmt.Sprintf("Members of %q: %s", name, strings.Join(sim.Members(name), ", "))
	}
}

func people(sim *epmsim.Sim) string {
	return accessOf(sim, epmsim.SampleJoiner) + "\n" + accessOf(sim, mover) + "\n" + accessOf(sim, leaver)
}

func accessOf(sim *epmsim.Sim, login string) string {
	var held []string
	for name, group := range sim.Groups() {
		if slices.Contains(group.Members, login) {
			held = append(held, name)
		}
	}
	slices.Sort(held)
	for _, role := range sim.Roles(login) {
		held = append(held, "the role "+role)
	}
	if len(held) == 0 {
		return login + " has: nothing"
	}
	return login + " has: " + strings.Join(held, ", ")
}
