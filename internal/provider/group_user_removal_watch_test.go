package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// strictly runs a command with EPM_STRICT set.
func (c *cli) strictly(exitCode int, subcommand string, args ...string) output {
	c.Helper()
	defer func(env []string) { c.Env = env }(c.Env)
	c.Env = append(c.Env, "EPM_STRICT=1")
	return c.run(exitCode, subcommand, args...)
}

// wantWatched checks that a plan warns once, that strict makes it an error, and
// that strict leaves refresh alone.
func (c *cli) wantWatched(summary string, details ...string) {
	c.Helper()
	c.emptyPlan().saysOnce("Warning: " + summary).says(details...).lacks("similar warning")
	c.strictly(1, "plan").says("Error: "+summary, "A run without strict goes ahead").says(details...)
	c.strictly(0, "plan", "-refresh-only").says("Warning: " + summary)
}

func TestEveryPlanWarnsOfWhatItCannotSeeAndStrictFailsIt(t *testing.T) {
	t.Parallel()
	for name, w := range map[string]struct {
		byHand          func(*cli)
		summary, detail string
		mended          string
	}{
		"nested": {
			func(c *cli) {
				c.sim.SetGroup(epmsim.Group{Name: "Interns", Members: []string{"jdoe"}})
				c.sim.SetGroup(epmsim.Group{Name: "EU Analysts", Groups: []string{"Interns"}})
			},
			`1 login keeps the access of "FP&A (EU)" through a nested group`, `jdoe: through "Interns" in "EU Analysts"`, removal(europe, `["pnovak"]`),
		},
		"renamed": {
			func(c *cli) { c.sim.RenameGroup(europe, "FP&A (Europe)") },
			`The group "FP&A (EU)" no longer exists`, `The nearest name is "FP&A (Europe)".`, removal("FP&A (Europe)", `["jdoe"]`),
		},
		"refused": {func(c *cli) { c.refuseLists(403, "") }, "Removals go unchecked", "Access Control - View", ""},
		"hidden":  {func(c *cli) { c.sim.SetQuirks(epmsim.Quirks{HideMembers: true}) }, "Membership goes unchecked", "may be empty", ""},
		"nested group not listed": {
			func(c *cli) {
				c.refuseLists(200, `{"status":0,"details":[{"groupname":"FP&A (EU)","type":"EPM","members":{"users":[],"groups":[{"groupname":"Staff"}]}}]}`)
			},
			`Access to "FP&A (EU)" through nested groups is not fully checked`, `"Staff"`, "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.configure(removal(europe, `["jdoe", "pnovak"]`))
			c.apply()
			c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
			w.byHand(c)
			c.wantWatched(w.summary, w.detail)
			c.configure(w.mended)
			c.strictly(0, "apply", "-auto-approve")
		})
	}
}

func TestStrictArgumentBeatsItsVariable(t *testing.T) {
	c := newCLI(t)
	nested := removal(europe, `["rkhan"]`)
	c.configure(nested, `provider "epm" { strict = true }`)
	c.failingPlan().says("Error: 1 login will keep the access")
	c.configure(nested, `provider "epm" { strict = false }`)
	c.strictly(0, "plan")
	c.configure(nested)
	c.Env = append(c.Env, "EPM_STRICT=yes")
	c.failingPlan().says(`EPM_STRICT cannot be used: it is "yes"`)
}

func TestListWithoutMembersLeavesTheJobsWordToDecide(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
		c.takeRole("jdoe")
		c.configure(removal(planners, `["jdoe", "mlee"]`), `data "epm_group" "it" { name = "EU Analysts" }`)
		c.failingApply().says("Error: 1 of 2 logins failed", "may still be a member", "Membership goes unchecked").lacks("Not direct members")
		c.giveRole("jdoe")
		c.apply()
		c.wantMembers(planners, "asmith", "john.doe@example.com")
		c.wantState("leavers", `remaining_members=null`, `removed_logins=null`)
		c.wantState("it", `members=null`, `effective_members=null`)
	})
}

func TestGroupThatOurJobEmptiedMayLackMembers(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	c.sim.SetGroup(epmsim.Group{Name: "Only", Members: []string{"jdoe"}})
	c.sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.configure(removal("Only", `["jdoe"]`))
	c.apply().lacks("unchecked", "not checked")
	c.wantState("leavers", `remaining_members=[]`, `removed_logins=["jdoe"]`)
}

func TestMembersThatVanishAfterTheJobAreNotBelieved(t *testing.T) {
	c := newCLI(t)
	c.takeRole("jdoe")
	c.sim.Inject(epmsim.Fault{Call: epmsim.Submit, Before: func() { c.sim.SetQuirks(epmsim.Quirks{HideMembers: true}) }})
	c.configure(removal(planners, `["jdoe"]`))
	c.failingApply().says("may still be a member").lacks("without being listed")
	c.wantState("leavers", `remaining_members=null`)
}

func TestEPMGroupBeatsAnIDCSGroupOfTheSameName(t *testing.T) {
	t.Parallel()
	for name, order := range map[string]epmsim.Twins{"first": epmsim.TwinsListedFirst, "last": epmsim.TwinsListedLast} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetQuirks(epmsim.Quirks{Twins: order})
			c.sim.AddTwin(planners, "rkhan")
			c.takeRole("jdoe")
			c.configure(removal(planners, `["jdoe", "mlee"]`), `data "epm_groups" "all" {}`)
			c.failingApply().says("1 of 2 logins is still a member")
			c.wantState("leavers", `remaining_members=["jdoe"]`, `removed_logins=["mlee"]`)
			newOutput(t, string(c.attributes("all")["groups"])).says("Enter the budget")
		})
	}
}

func TestUnlistedMemberWhoLeavesDuringTheJobIsNamed(t *testing.T) {
	c := newCLI(t)
	c.sim.AddMember(planners, "carl")
	c.sim.SetQuirks(epmsim.Quirks{CommaEndsLogin: true})
	c.configure(removal(planners, `["carl,x"]`), renamed(removal(planners, `["jdoe"]`), "others"))
	c.apply().says(`Warning: 1 member left "Finance Planners" without being listed for removal`, "carl Each was a member").saysOnce("without being listed")
}

func TestRowsThatAJobPassedOverGoWithTheNext(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.sim.SetQuirks(epmsim.Quirks{RowLimit: 2})
		c.refuseLists(403, "")
		c.configure(removal(planners, `["jdoe", "mlee", "asmith"]`, `fail_on = "never"`))
		c.apply().says("did not say which")
		c.configure(removal(planners, `["jdoe", "mlee", "asmith", "john.doe@example.com"]`, `fail_on = "never"`))
		c.apply()
		c.wantMembers(planners)
	})
}

func TestGroupIsSentAsEPMSpellsIt(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.sim.SetGroup(epmsim.Group{Name: "Padded\u00a0", Members: []string{"jdoe", "mlee"}})
		c.configure(removal("padded", `["jdoe"]`))
		c.apply()
		c.wantMembers("Padded\u00a0", "mlee")
	})
}

func TestGroupMadeEarlierInTheApplyHasARecord(t *testing.T) {
	c := newCLI(t)
	c.sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 1, Before: func() { c.sim.SetGroup(epmsim.Group{Name: "New", Members: []string{"jdoe"}}) }})
	c.configure(renamed(removal(planners, `["mlee"]`), "first"), removal("New", `["jdoe"]`, "depends_on = [epm_group_user_removal.first]"))
	c.apply()
	c.wantState("leavers", `removed_logins=["jdoe"]`)
}

func TestTwoResourcesOnOneGroupKeepTheirWarnings(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoee"]`), renamed(removal(planners, `["mleee"]`), "others"))
	c.run(0, "plan", "-out=saved").says(`did you mean "jdoe"?`, `did you mean "mlee"?`)
	c.run(0, "apply", "saved").says("User jdoee is not found", "User mleee is not found", "may be deactivated")
}

func TestEmptyURLWarnsOfTheFallback(t *testing.T) {
	c := newCLI(t)
	c.configure(`provider "epm" { url = "" }`, removal(planners, `["jdoe"]`))
	c.changingPlan().says("Warning: url is empty, so EPM_URL chooses the environment " + c.url[len("http://"):])
}

func TestImportSaysThatNoneIsNeeded(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoe"]`))
	c.run(1, "import", leavers, planners).says("No import is needed", "Declare it and apply")
}

func TestGroupOfNoKnownTypeIsNotFilteredAway(t *testing.T) {
	c := newCLI(t)
	c.refuseLists(200, `{"status":0,"details":[{"groupname":"A","members":[]}]}`)
	c.configure(`data "epm_groups" "all" { type = "EPM" }`)
	c.failingPlan().says(`EPM does not say what type of group "A" is`)
}

func TestRefusedLoginThatLooksLikeAMemberIsInEveryPlan(t *testing.T) {
	c := newCLI(t)
	const looksLike = `1 login that EPM refused looks like a member of "Finance Planners"`
	c.sim.AddMember(planners, "asmith2")
	c.configure(removal(planners, `["jdoee", "asmith2"]`))
	c.apply()
	c.emptyPlan().says(looksLike, `jdoee: did you mean "jdoe"?`, "If it is spelt correctly, drop it").lacks("asmith2:")
	c.configure(removal(planners, `["jdoee", "asmith2", "mlee"]`))
	c.apply()
	c.wantState("leavers", "failed_records=[]")
	c.strictly(0, "plan", "-detailed-exitcode").says(looksLike)

	c.configure(removal(planners, `["asmith2", "mlee", "jdoe@example.com"]`))
	c.apply()
	c.strictly(1, "plan").says("seems to mean a member").lacks(looksLike)
	c.configure(removal(planners, `["asmith2", "mlee", "jdoe@example.com", "jdoe"]`))
	c.apply()
	c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
	c.wantMembers(planners, "asmith", "john.doe@example.com")
}

func TestLoginThatAnEarlierTryRemovedIsNeverCalledMistyped(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
	c.sim.AddMember(planners, "asmith2")
	c.configure(removal(planners, `[]`))
	c.apply()
	c.takeRole("mlee")
	c.configure(removal(planners, `["asmith2", "mlee"]`))
	c.failingApply()
	c.failingApply()
	c.giveRole("mlee")
	c.apply()
	c.emptyPlan().lacks("Warning")
}
