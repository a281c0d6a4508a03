package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestMistakesInUsersNameThePerson(t *testing.T) {
	c := newCLI(t)
	const none = "{ groups = [], roles = [] }"
	c.Configure(block("epm_access", "everyone", `unmanaged_users = ["Robot"]`, `unmanaged_groups = ["audit"]`, `unmanaged_roles = [""]`, `users = {
		a = null
		b = { groups = null, roles = [null, " "] }
		c = `+none+`
		" C" = `+none+`
		d = { groups = ["Audit"], roles = [] }
		robot = `+none+`
	}`))
	c.Terraform(1, "validate").Says(`"a": the entry is null`, `"b": groups is null`, `"b": roles[0] is null`, `"b": roles[1] is blank`,
		`"c": the login is the same person as " C"`, `"d": "Audit" is in unmanaged_groups too`, `"robot": the login is in unmanaged_users too`, "unmanaged_roles[0] is blank")
	for users, want := range map[string]string{
		`{ amy = { grups = [], roles = [] } }`:                                                 `element "amy": attribute "groups" is required`,
		`{ for pair in setproduct(range(21), range(1000)) : join("-", pair) => ` + none + ` }`: "users has 21000 people",
		`provider::epm::decode_access("User Login,Role,Until\namy,User,2027-02-26")`:           "line 2 has a date, so the function needs the time too: provider::epm::decode_access(filebase64(path), plantimestamp())",
		`provider::epm::decode_access("User Login,Role\n", "tomorrow")`:                        "not a time in RFC 3339",
		`provider::epm::decode_access("access.csv")`:                                           "not its path",
	} {
		c.Configure(block("epm_access", "everyone", "users = "+users))
		c.FailingPlan().Says(want)
	}
	c.WantWrites(0)
}

func TestChangesThatNoPlanOfAccessAccepts(t *testing.T) {
	c := newCLI(t)
	for _, r := range [][2]string{
		{accessOf("rkhan,,EU Analysts"), "would keep groups or granular roles without a predefined role"},
		{accessOf("rkhan,User,All Staff"), `"All Staff" is an IDCS group`},
		{accessOf("rkhan,User,Viewer"), `"Viewer" is a PREDEFINED group`},
		{accessOf("rkhan,User") + membership(analysts, "rkhan"), `epm_group_membership gives the group "EU Analysts", and epm_access denies it`},
		{accessOf("rkhan,User", "depends_on = [epm_role_assignment.holders]") + assignment("Viewer", "rkhan"), "and epm_access denies it"},
		{accessOf("rkhan,User") + assignment("Viewer", "rkhan", "depends_on = [epm_access.everyone]"), "and epm_access denies it"},
		{accessOf("rkhan,User") + offboarding("rkhan"), `epm_access gives the role "User", and epm_user_offboarding denies it`},
		{accessOf("rkhan,User,EU Analysts") + exclusive(membership(analysts, "mlee")), "and epm_group_membership_exclusive denies it"},
	} {
		c.Configure(r[0])
		c.FailingPlan().Says(r[1])
	}
	c.Configure(accessOf("rkhan,User", `unmanaged_groups = ["EU Analysts"]`), membership(analysts, "rkhan"), assignment("Viewer", "mlee"))
	warnsOnlyOfChanges(c.ChangingPlan())
}

func TestSecondAccessResourceIsAnError(t *testing.T) {
	c := newCLI(t)
	first := accessOf("rkhan,User,EU Analysts")
	const onlyOne = "A provider block can have only one epm_access"
	c.Configure(first, renamed(first, "other"))
	c.FailingPlan().Says(onlyOne, "the text of both files")
	c.Configure(first)
	c.Apply()
	c.Terraform(1, "plan", "-replace=epm_access.everyone").Says(onlyOne)
	c.Terraform(0, "taint", "epm_access.everyone")
	c.FailingPlan().Says(onlyOne, "untaint")
	c.Terraform(0, "untaint", "epm_access.everyone")
	c.Configure(renamed(first, "other"))
	c.FailingPlan().Says(onlyOne, "moved block")
	c.Terraform(1, "plan", "-refresh=false").Says(onlyOne)
	c.Configure(renamed(first, "other"), "moved {\nfrom = epm_access.everyone\nto = epm_access.other\n}")
	c.Apply()
	c.WantWrites(0)
}

func TestPlanNamesTheLossesThatItsDiffCannotShow(t *testing.T) {
	c := newCLI(t)
	const hidden = "will lose access that the diff does not show"
	const unmanaged = `unmanaged_groups = ["EU Analysts"]`
	c.Configure(accessOf("mlee,User", unmanaged))
	c.Apply().Says(hidden, `mlee: group "Finance Planners"`)
	c.Configure(accessOf("mlee,User"))
	c.ChangingPlan().Says(hidden, `mlee: group "EU Analysts"`)
	c.Configure(accessOf("mlee,User; pnovak,User", unmanaged))
	c.ChangingPlan().Says(hidden, `pnovak: group "FP&A (EU)"`)
	c.Configure(accessOf("mlee,User; "+ownRow, unmanaged, "exclusive = true"))
	c.ChangingPlan().Says("5 people " + hidden)
	c.Configure(later("flag", "true"), accessOf("mlee,User", "exclusive = terraform_data.flag.output"))
	c.ChangingPlan().Says("Warning: Anyone may lose access")
}

func TestPlanSaysWhoKeepsWhatItsDiffShowsAsLost(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Explorers", Members: []string{"rkhan"}, Roles: []string{adHoc}})
	others := `unmanaged_users = ["asmith", "jdoe", "john.doe@example.com", "mlee", "pnovak", "` + self + `"]`
	c.Configure(accessOf("rkhan,User,EU Analysts; rkhan,Ad Hoc - Create,Explorers", others, "exclusive = true"))
	c.Apply()
	c.SetUser("newcomer", "Viewer")
	c.Terraform(0, "apply", "-refresh-only", "-auto-approve")
	c.Configure(accessOf("rkhan,User,Explorers", others, `unmanaged_groups = ["EU Analysts"]`))
	c.Apply().Says(
		"1 person will keep access that becomes unmanaged", `rkhan: group "EU Analysts"`,
		"1 person will keep a role through a group", `rkhan: role "Ad Hoc - Create"`,
		"1 person will keep access, because exclusive is turned off", `newcomer: role "Viewer"`)
	c.WantWrites(0)
	c.EmptyPlan().Lacks("Warning")
}

func TestPlanOfAccessSuggestsWhatWasMeant(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analyst; rkhan,Power Usr; nbaker,,Finance Planners; pnovk"))
	c.ChangingPlan().Says(`The group "EU Analyst" does not exist`, `Did you mean "EU Analysts"?`, `Did you mean "Power User"?`,
		"EPM will refuse 1 person without a predefined role", `pnovk: did you mean "pnovak"?`)
	c.Configure(accessOf("rkhan,User,EU Analysts; rkhan@example.com"))
	c.FailingApply().Says("1 login seems to mean someone who still has access", `did you mean "rkhan"?`)
	c.Strictly(1, "plan")
}

func TestDeactivatedLeaverStaysWatched(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts; nbaker,Viewer"))
	c.Apply()
	c.Sim.SetDeactivated("rkhan", true)
	c.Sim.SetDeactivated("nbaker", true)
	c.Configure(accessOf("rkhan"))
	c.Apply().Says("The role report does not show 2 people", `nbaker rkhan: still in "EU Analysts"`, "its role returns when the account is reactivated")
	c.Strictly(0, "plan", "-detailed-exitcode").Says("The role report does not show 1 person")
	c.Sim.SetDeactivated("rkhan", false)
	c.Apply()
	c.WantRoles("rkhan")
	c.WantGroups("rkhan")
}

func TestAccessThatEPMCannotTakeIsInEveryPlan(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Cloud Admins", Type: "IDCS", Members: []string{"rkhan"}, Roles: []string{admin}})
	const throughIDCS = `mlee: through "All Staff"`
	c.SetUser("mlee", "User")
	c.Sim.SetGroup(epmsim.Group{Name: "All Staff", Type: "IDCS", Members: []string{"mlee"}, Roles: []string{"Viewer"}})
	c.Configure(accessOf("mlee; rkhan,User", `unmanaged_groups = ["EU Analysts"]`))
	c.FailingApply()
	c.ChangingPlan().Says(throughIDCS, `rkhan: "Service Administrator" through "Cloud Admins"`,
		"1 leaver keeps unmanaged groups or roles", `mlee: group "EU Analysts"`)
	c.Strictly(1, "plan")

	accepted := `unmanaged_groups = ["EU Analysts", "All Staff", "Cloud Admins"]`
	c.Configure(accessOf("mlee; rkhan,User", accepted))
	c.Strictly(1, "plan").Says(throughIDCS).Lacks("a higher role")
	c.Configure(accessOf("rkhan,User", accepted))
	c.Strictly(2, "plan", "-detailed-exitcode").Lacks(throughIDCS)
	c.Configure(accessOf("rkhan,User"))
	c.Strictly(1, "plan").Says(throughIDCS)
}

func TestRenamedGroupMustStayUnmanaged(t *testing.T) {
	c := newCLI(t)
	const oldName = `unmanaged_groups = ["Treasury"]`
	const afterGroup = "depends_on = [epm_group.team]"
	c.Configure(group("Treasury"), accessOf("nbaker,User", oldName, afterGroup))
	c.Apply().Lacks("unmanaged_groups,")
	c.Sim.AddMember("Treasury", "nbaker")
	c.Configure(group("Cash"), accessOf("nbaker,User", oldName, afterGroup))
	c.FailingPlan().Says("Update unmanaged_groups")
	c.Configure(group("Cash", "depends_on = [epm_access.everyone]"), accessOf("nbaker,User", oldName))
	c.FailingPlan().Says("Update unmanaged_groups")
	c.Configure(group("Cash"), accessOf("nbaker,User,Treasury", afterGroup))
	c.ChangingPlan().Says("users still has its old name")
	c.Configure(group("Cash"), accessOf("nbaker,User", `unmanaged_groups = ["Cash"]`, afterGroup))
	c.Apply().Lacks("No group has the name")
	c.WantMembers("Cash", "nbaker")

	c.Configure(forget("epm_group.team"), accessOf("nbaker,User", `unmanaged_groups = ["Cash"]`))
	c.Sim.RenameGroup("Cash", "Cash 2")
	c.ChangingPlan().Says(`No group has the name "Cash", which is in unmanaged_groups`)
}

func TestUnmanagedGroupsThatOutliveARoleAreNamed(t *testing.T) {
	c := newCLI(t)
	const unmanaged = `unmanaged_groups = ["EU Analysts"]`
	for _, hidden := range []bool{false, true} {
		c.Sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: hidden})
		c.Configure(accessOf("rkhan", unmanaged))
		c.Apply().Says("1 login may be left in groups with no predefined role", "depends_on")
		c.Configure(accessOf("rkhan,Viewer", unmanaged))
		c.Apply().Says("old groups back with a predefined role", `rkhan: "EU Analysts"`)
		c.WantGroups("rkhan", analysts)
	}
}

func TestBrokenAccessFileChangesNothing(t *testing.T) {
	c := newCLI(t)
	for rows, want := range map[string]string{
		"rkhan,User,EU Analysts; rkhan,,,,": `line 3 lists "rkhan" with nothing, as for a leaver, but line 2`,
		"rkhan,,,,2099-03-31":               "on the row of the predefined role",
		"rkhan;User;EU Analysts;;":          "put an apostrophe before it",
		"rkhan,User;Viewer,EU Analysts":     `The name joins the roles "User" and "Viewer". Give each its own row.`,
	} {
		c.Configure(accessOf(rows))
		c.FailingApply().Says(want)
	}
	c.Configure(accessOf("rkhan,User,EU Analysts;Finance Planners; rkhan,User,,,2020-01-31; pnovak,User,,,2020-01-31; pnovak"))
	c.ChangingPlan().Says(`The name joins the groups "EU Analysts" and "Finance Planners". Give each its own row.`).Lacks("nearest name")
	c.WantWrites(0)
}
