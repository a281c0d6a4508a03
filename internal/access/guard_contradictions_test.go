package access_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/access"
)

// plan is one resource's turn in a run.
type plan func(*access.Statements) access.Clashes

func planOf(prior, planned *access.Assignment) plan {
	return func(s *access.Statements) access.Clashes {
		return s.NoteAssignment(change(prior, planned), access.Planning{})
	}
}

func planOfRoster(prior, planned access.Roster) plan {
	return func(s *access.Statements) access.Clashes {
		return s.NoteRoster(access.RosterChange{Prior: prior, Planned: planned}, access.Planning{})
	}
}

func describeClashes(found access.Clashes) string {
	var text string
	for _, c := range found.Contradictions {
		text += fmt.Sprintf("%s denies %s to %s", c.Denies, c.Target.Name, c.Login)
	}
	for _, o := range found.Overlaps {
		text += fmt.Sprintf("%s drops %s, whom %s lists", o.Dropper, o.Logins[0], o.Lister)
	}
	for _, name := range found.DeletedGroups {
		text += "deletes " + name
	}
	for _, rename := range found.UnmanagedRenames {
		text += "starts to manage " + rename.To
	}
	for _, rename := range found.ListedRenames {
		text += "still lists " + rename.From
	}
	return text
}

func TestContradictionsAreFoundInEitherOrder(t *testing.T) {
	member := planOf(nil, plain("Audit", "amy"))
	empty := roster(people{})
	listsAmy := planOfRoster(empty, roster(people{"amy": "User, Audit"}))
	leavesAudit := planOfRoster(empty, access.Roster{Users: people{"amy": "User"}.users(), Unmanaged: access.Unmanaged{Groups: logins("Audit")}})
	removal := func(s *access.Statements) access.Clashes { return s.NoteRemoval("audit", logins("amy")) }
	offboarding := func(s *access.Statements) access.Clashes {
		return s.NoteOffboarding(access.Offboarding{Logins: list("amy")})
	}
	deletion := func(s *access.Statements) access.Clashes { return s.NoteGroupDeletion("Audit") }
	rename := func(s *access.Statements) access.Clashes {
		return s.NoteGroupRename(access.Rename{From: "Audit", To: "Review"})
	}
	for _, r := range []struct {
		name     string
		one, two plan
		want     string
	}{
		{"a removal", member, removal, "epm_group_user_removal denies Audit to amy"},
		{"an offboarding", member, offboarding, "epm_user_offboarding denies Audit to amy"},
		{"an offboarding that leaves roles", planOf(nil, plain("User", "amy")), offboarding, ""},
		{"an exclusive list", member, planOf(nil, exclusive("Audit", "bob")), "epm_group_membership_exclusive denies Audit to amy"},
		{"another group's exclusive list", member, planOf(nil, exclusive("Budget", "bob")), ""},
		{"a roster's entry", member, planOfRoster(empty, roster(people{"amy": "User"})), "epm_access denies Audit to amy"},
		{"a roster that remembers the login", member, planOfRoster(access.Roster{Memory: access.RosterMemory{Unseen: []access.UnseenAccess{{Login: "amy"}}}}, empty), "epm_access denies Audit to amy"},
		{"a roster that agrees", member, listsAmy, ""},
		{"an unmanaged group", member, leavesAudit, ""},
		{"a destroy", planOf(plain("Audit", "amy"), nil), listsAmy, "epm_group_membership drops amy, whom epm_access lists"},
		{"a deleted group", deletion, listsAmy, "deletes Audit"},
		{"a renamed unmanaged group", rename, leavesAudit, "starts to manage Review"},
		{"a renamed listed group", rename, listsAmy, "still lists Audit"},
	} {
		for _, order := range [][2]plan{{r.one, r.two}, {r.two, r.one}} {
			others := nobodyElse()
			first := describeClashes(order[0](others))
			second := describeClashes(order[1](others))
			if first != "" || second != r.want {
				t.Errorf("%s: %q, then %q; want %q", r.name, first, second, r.want)
			}
		}
	}
}
