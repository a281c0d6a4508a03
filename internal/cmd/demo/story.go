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
	// file is what the steps edit.
	file string
	// status is the line that shows how EPM stands.
	status func(*epmsim.Sim) string
	steps  []step
}

type step struct {
	story  string
	byHand func(*epmsim.Sim)
	// dropRows and addRows edit the act's file.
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
	lastDay := time.Now().AddDate(0, 0, 30).Format(time.DateOnly)
	return []act{
		{example: "leavers-from-csv", file: "leavers.csv", status: membersOf(group), steps: []step{
			{
				story:    "1. The file lists two leavers, and one of them is mistyped. The other is removed, and the apply fails.",
				dropRows: []string{"jdoe,HR-1041"},
				addRows:  []string{"jdoee,HR-1041"},
				args:     []string{"apply", "-auto-approve"},
				exitCode: 1,
				outcome:  ": asmith, jdoe, mlee",
			},
			{
				story:    "2. The typo is corrected.",
				dropRows: []string{"jdoee,HR-1041"},
				addRows:  []string{"jdoe,HR-1041"},
				args:     []string{"apply", "-auto-approve"},
				quiet:    true,
				outcome:  ": asmith, mlee",
			},
			{
				story:   "3. Someone adds jdoe back by hand. The next apply says so, and removes jdoe again.",
				byHand:  func(sim *epmsim.Sim) { sim.AddMember(group, "jdoe") },
				args:    []string{"apply", "-auto-approve"},
				outcome: ": asmith, mlee",
			},
		}},
		{example: "access", file: "access.csv", status: people, steps: []step{
			{
				story:   "4. Another environment keeps everyone's access in one file. The file matches EPM, so the first apply writes nothing.",
				args:    []string{"apply", "-auto-approve"},
				quiet:   true,
				outcome: "nbaker has: nothing\nrkhan has: EU Analysts, the role User\npnovak has: FP&A (EU), the role User",
			},
			{
				story: "5. One change to access.csv: nbaker joins for 30 days, rkhan moves to another group, and pnovak leaves.\n" +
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
