package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestMistakesInUsersNameThePerson(t *testing.T) {
	c := newCLI(t)
	const none = "{ groups = [], roles = [] }"
	c.configure(block("epm_access", "everyone", `unmanaged_users = ["Robot"]`, `unmanaged_groups = ["audit"]`, `unmanaged_roles = [""]`, `users = {
		a = null
		b = { groups = null, roles = [null, " "] }
		c = `+none+`
		" C" = `+none+`
		d = { groups = ["Audit"], roles = [] }
		robot = `+none+`
	}`))
	c.run(1, "validate").says(`"a": the entry is null`, `"b": groups is null`, `"b": roles[0] is null`, `"b": roles[1] is blank`,
		`"c": the login is the same person as " C"`, `"d": "Audit" is in unmanaged_groups too`, `"robot": the login is in unmanaged_users too`, "unmanaged_roles[0] is blank")
	for users, want := range map[string]string{
		`{ amy = { grups = [], roles = [] } }`:                                                 `element "amy": attribute "groups" is required`,
		`{ for pair in setproduct(range(21), range(1000)) : join("-", pair) => ` + none + ` }`: "users has 21000 people",
		`provider::epm::decode_access("User Login,Role,Until\namy,User,2027-02-26")`:           "line 2 has a date, so the function needs the time too: provider::epm::decode_access(filebase64(path), plantimestamp())",
		`provider::epm::decode_access("User Login,Role\n", "tomorrow")`:                        "not a time in RFC 3339",
		`provider::epm::decode_access("access.csv")`:                                           "not its path",
	} {
		c.configure(block("epm_access", "everyone", "users = "+users))
		c.failingPlan().says(want)
	}
	c.wantWrites(0)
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
		c.configure(r[0])
		c.failingPlan().says(r[1])
	}
	c.configure(accessOf("rkhan,User", `unmanaged_groups = ["EU Analysts"]`), membership(analysts, "rkhan"), assignment("Viewer", "mlee"))
	c.changingPlan().warnsOnlyOfChanges()
}

func TestSecondAccessResourceIsAnError(t *testing.T) {
	c := newCLI(t)
	first := accessOf("rkhan,User,EU Analysts")
	const onlyOne = "A provider block can have only one epm_access"
	c.configure(first, renamed(first, "other"))
	c.failingPlan().says(onlyOne, "the text of both files")
	c.configure(first)
	c.apply()
	c.run(1, "plan", "-replace=epm_access.everyone").says(onlyOne)
	c.run(0, "taint", "epm_access.everyone")
	c.failingPlan().says(onlyOne, "untaint")
	c.run(0, "untaint", "epm_access.everyone")
	c.configure(renamed(first, "other"))
	c.failingPlan().says(onlyOne, "moved block")
	c.run(1, "plan", "-refresh=false").says(onlyOne)
	c.configure(renamed(first, "other"), "moved {\nfrom = epm_access.everyone\nto = epm_access.other\n}")
	c.apply()
	c.wantWrites(0)
}

func TestPlanNamesTheLossesThatItsDiffCannotShow(t *testing.T) {
	c := newCLI(t)
	const hidden = "will lose access that the diff does not show"
	const unmanaged = `unmanaged_groups = ["EU Analysts"]`
	c.configure(accessOf("mlee,User", unmanaged))
	c.apply().says(hidden, `mlee: group "Finance Planners"`)
	c.configure(accessOf("mlee,User"))
	c.changingPlan().says(hidden, `mlee: group "EU Analysts"`)
	c.configure(accessOf("mlee,User; pnovak,User", unmanaged))
	c.changingPlan().says(hidden, `pnovak: group "FP&A (EU)"`)
	c.configure(accessOf("mlee,User; "+ownRow, unmanaged, "exclusive = true"))
	c.changingPlan().says("5 people " + hidden)
	c.configure(later("flag", "true"), accessOf("mlee,User", "exclusive = terraform_data.flag.output"))
	c.changingPlan().says("Warning: Anyone may lose access")
}

func TestPlanSaysWhoKeepsWhatItsDiffShowsAsLost(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Explorers", Members: []string{"rkhan"}, Roles: []string{adHoc}})
	others := `unmanaged_users = ["asmith", "jdoe", "john.doe@example.com", "mlee", "pnovak", "` + self + `"]`
	c.configure(accessOf("rkhan,User,EU Analysts; rkhan,Ad Hoc - Create,Explorers", others, "exclusive = true"))
	c.apply()
	c.setUser("newcomer", "Viewer")
	c.run(0, "apply", "-refresh-only", "-auto-approve")
	c.configure(accessOf("rkhan,User,Explorers", others, `unmanaged_groups = ["EU Analysts"]`))
	c.apply().says(
		"1 person will keep access that becomes unmanaged", `rkhan: group "EU Analysts"`,
		"1 person will keep a role through a group", `rkhan: role "Ad Hoc - Create"`,
		"1 person will keep access, because exclusive is turned off", `newcomer: role "Viewer"`)
	c.wantWrites(0)
	c.emptyPlan().lacks("Warning")
}

func TestPlanOfAccessSuggestsWhatWasMeant(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analyst; rkhan,Power Usr; nbaker,,Finance Planners; pnovk"))
	c.strictly(2, "plan", "-detailed-exitcode").says(`The group "EU Analyst" does not exist`, `The nearest name is "EU Analysts"`, `Did you mean "Power User"?`,
		"EPM will refuse 1 person without a predefined role", `pnovk: did you mean "pnovak"?`)
	c.configure(accessOf("rkhan,User,EU Analysts; rkhan@example.com"))
	c.apply().says("1 leaver seems to mean someone who still has access", `did you mean "rkhan"?`)
	c.strictly(1, "plan")
}

func TestDeactivatedLeaverStaysWatched(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analysts; nbaker,Viewer"))
	c.apply()
	c.sim.SetDeactivated("rkhan", true)
	c.sim.SetDeactivated("nbaker", true)
	c.configure(accessOf("rkhan"))
	c.apply().says("The role report does not show 2 people", `nbaker rkhan: still in "EU Analysts"`, "its role returns when the account is reactivated")
	c.strictly(0, "plan", "-detailed-exitcode").says("The role report does not show 1 person")
	c.sim.SetDeactivated("rkhan", false)
	c.apply()
	c.wantRoles("rkhan")
	c.wantGroups("rkhan")
}

func TestAccessThatEPMCannotTakeIsInEveryPlan(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Cloud Admins", Type: "IDCS", Members: []string{"rkhan"}, Roles: []string{admin}})
	const throughIDCS = "who should have nothing has access through an IDCS group"
	c.configure(accessOf("mlee; rkhan,User", `unmanaged_groups = ["EU Analysts"]`))
	c.apply()
	c.emptyPlan().says(throughIDCS, `mlee: "All Staff"`, "is a Service Administrator through an IDCS group", `rkhan: "Cloud Admins"`,
		"1 leaver keeps unmanaged groups or roles", `mlee: group "EU Analysts"`)
	c.strictly(1, "plan")

	accepted := `unmanaged_groups = ["EU Analysts", "All Staff", "Cloud Admins"]`
	c.configure(accessOf("mlee; rkhan,User", accepted))
	c.strictly(1, "plan").says(throughIDCS).lacks("Service Administrator through")
	c.configure(accessOf("rkhan,User", accepted))
	c.strictly(2, "plan", "-detailed-exitcode").lacks(throughIDCS)
	c.configure(accessOf("rkhan,User"))
	c.strictly(1, "plan").says(throughIDCS)
}

func TestRenamedGroupMustStayUnmanaged(t *testing.T) {
	c := newCLI(t)
	const oldName = `unmanaged_groups = ["Treasury"]`
	const afterGroup = "depends_on = [epm_group.team]"
	c.configure(group("Treasury"), accessOf("nbaker,User", oldName, afterGroup))
	c.apply().lacks("unmanaged_groups,")
	c.sim.AddMember("Treasury", "nbaker")
	c.configure(group("Cash"), accessOf("nbaker,User", oldName, afterGroup))
	c.failingPlan().says("Update unmanaged_groups")
	c.configure(group("Cash", "depends_on = [epm_access.everyone]"), accessOf("nbaker,User", oldName))
	c.failingPlan().says("Update unmanaged_groups")
	c.configure(group("Cash"), accessOf("nbaker,User,Treasury", afterGroup))
	c.changingPlan().says("users still has its old name")
	c.configure(group("Cash"), accessOf("nbaker,User", `unmanaged_groups = ["Cash"]`, afterGroup))
	c.apply().lacks("No group has the name")
	c.wantMembers("Cash", "nbaker")

	c.configure(forget("epm_group.team"), accessOf("nbaker,User", `unmanaged_groups = ["Cash"]`))
	c.sim.RenameGroup("Cash", "Cash 2")
	c.changingPlan().says(`No group has the name "Cash", which is in unmanaged_groups`)
}

func TestUnmanagedGroupsThatOutliveARoleAreNamed(t *testing.T) {
	c := newCLI(t)
	const unmanaged = `unmanaged_groups = ["EU Analysts"]`
	for _, hidden := range []bool{false, true} {
		c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: hidden})
		c.configure(accessOf("rkhan", unmanaged))
		c.apply().says("1 login may be left in groups with no predefined role", "depends_on")
		c.configure(accessOf("rkhan,Viewer", unmanaged))
		c.apply().says("old groups back with a predefined role", `rkhan: "EU Analysts"`)
		c.wantGroups("rkhan", analysts)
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
		c.configure(accessOf(rows))
		c.failingApply().says(want)
	}
	c.configure(accessOf("rkhan,User,EU Analysts;Finance Planners; rkhan,User,,,2020-01-31; pnovak,User,,,2020-01-31; pnovak"))
	c.changingPlan().says(`The name joins the groups "EU Analysts" and "Finance Planners". Give each its own row.`).lacks("nearest name")
	c.wantWrites(0)
}
