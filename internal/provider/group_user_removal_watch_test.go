package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

// wantWatched checks that a plan warns once, that strict makes it an error, and
// that strict leaves refresh alone.
func (c *cli) wantWatched(summary string, details ...string) {
	c.Helper()
	c.EmptyPlan().SaysOnce("Warning: " + summary).Says(details...).Lacks("similar warning")
	c.Strictly(1, "plan").Says("Error: "+summary, "A run without strict goes ahead").Says(details...)
	c.Strictly(0, "plan", "-refresh-only").Says("Warning: " + summary)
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
				c.Sim.SetGroup(epmsim.Group{Name: "Interns", Members: []string{"jdoe"}})
				c.Sim.SetGroup(epmsim.Group{Name: "EU Analysts", Groups: []string{"Interns"}})
			},
			`1 login has the access of "FP&A (EU)" through a nested group`, `jdoe: through "Interns"`, removal(europe, `["pnovak"]`),
		},
		"renamed": {
			func(c *cli) { c.Sim.RenameGroup(europe, "FP&A (Europe)") },
			`The group "FP&A (EU)" was renamed to "FP&A (Europe)"`, "Change group_name", removal("FP&A (Europe)", `["jdoe"]`),
		},
		"refused": {func(c *cli) { c.refuseLists(403, "") }, "Removals go unchecked", "Access Control - View", ""},
		"hidden":  {func(c *cli) { c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true}) }, "Membership goes unchecked", "may be empty", ""},
		"nested group not listed": {
			func(c *cli) {
				c.refuseLists(200, `{"status":0,"details":[{"groupname":"FP&A (EU)","type":"EPM","members":{"users":[],"groups":[{"groupname":"Staff"}]}}]}`)
			},
			`Access to "FP&A (EU)" through nested groups is not fully checked`, `"Staff"`, "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Configure(removal(europe, `["jdoe", "pnovak"]`, `fail_on = "never"`))
			c.Apply()
			c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")
			w.byHand(c)
			c.EmptyPlan().SaysOnce("Warning:").Says("Warning: "+w.summary, w.detail)
			c.wantState("leavers", "unresolved=[]")
			c.Strictly(1, "plan").Says("Error: "+w.summary, w.detail)
			c.Strictly(0, "plan", "-refresh-only")
			c.Configure(w.mended)
			c.Strictly(0, "apply", "-auto-approve")
		})
	}
}

func TestStrictArgumentBeatsItsVariable(t *testing.T) {
	c := newCLI(t)
	nested := removal(europe, `["rkhan"]`)
	c.Configure(nested, `provider "epm" { strict = true }`)
	c.FailingPlan().Says("Error: 1 login has the access")
	c.Configure(nested, `provider "epm" { strict = false }`)
	c.Strictly(0, "plan")
	c.Configure(nested)
	c.Env = append(c.Env, "EPM_STRICT=yes")
	c.FailingPlan().Says(`EPM_STRICT cannot be used: it is "yes"`)
}

func TestListWithoutMembersLeavesTheJobsWordToDecide(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
		c.takeRole("jdoe")
		c.Configure(removal(planners, `["jdoe", "mlee"]`), `data "epm_group" "it" { name = "EU Analysts" }`)
		c.FailingApply().Says("Error: EPM does not show 1 login", "may still be a member", "Membership goes unchecked").Lacks("Not direct members")
		c.giveRole("jdoe")
		c.Apply()
		c.WantMembers(planners, "asmith", "john.doe@example.com")
		c.wantState("leavers", `remaining_members=null`, `removed_logins=null`)
		c.wantState("it", `members=null`, `effective_members=null`)
	})
}

func TestGroupThatOurJobEmptiedMayLackMembers(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	c.Sim.SetGroup(epmsim.Group{Name: "Only", Members: []string{"jdoe"}})
	c.Sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.Configure(removal("Only", `["jdoe"]`))
	c.Apply().Lacks("unchecked", "not checked")
	c.wantState("leavers", `remaining_members=[]`, `removed_logins=["jdoe"]`)
}

func TestMembersThatVanishAfterTheJobAreNotBelieved(t *testing.T) {
	c := newCLI(t)
	c.takeRole("jdoe")
	c.Sim.Inject(epmsim.Fault{Call: epmsim.Submit, Before: func() { c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true}) }})
	c.Configure(removal(planners, `["jdoe"]`))
	c.FailingApply().Says("may still be a member").Lacks("without being listed")
	c.wantState("leavers", `remaining_members=null`)
}

func TestEPMGroupBeatsAnIDCSGroupOfTheSameName(t *testing.T) {
	t.Parallel()
	for name, order := range map[string]epmsim.Twins{"first": epmsim.TwinsListedFirst, "last": epmsim.TwinsListedLast} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Sim.SetQuirks(epmsim.Quirks{Twins: order})
			c.Sim.AddTwin(planners, "rkhan")
			c.takeRole("jdoe")
			c.Configure(removal(planners, `["jdoe", "mlee"]`), `data "epm_groups" "all" {}`)
			c.FailingApply().Says("1 of 2 logins is still a member")
			c.wantState("leavers", `remaining_members=["jdoe"]`, `removed_logins=["mlee"]`)
			clitest.NewOutput(t, string(c.attributes("all")["groups"])).Says("Enter the budget")
		})
	}
}

func TestUnlistedMemberWhoLeavesDuringTheJobIsNamed(t *testing.T) {
	c := newCLI(t)
	c.Sim.AddMember(planners, "carl")
	c.Sim.SetQuirks(epmsim.Quirks{CommaEndsLogin: true})
	c.Configure(removal(planners, `["carl,x"]`), renamed(removal(planners, `["jdoe"]`), "others"))
	c.Apply().Says(`Warning: 1 member left "Finance Planners" without being listed for removal`, "carl Each was a member").SaysOnce("without being listed")
}

func TestRowsThatAJobPassedOverGoWithTheNext(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetQuirks(epmsim.Quirks{RowLimit: 2})
		c.refuseLists(403, "")
		c.Configure(removal(planners, `["jdoe", "mlee", "asmith"]`, `fail_on = "never"`))
		c.Apply().Says("did not say which")
		c.Configure(removal(planners, `["jdoe", "mlee", "asmith", "john.doe@example.com"]`, `fail_on = "never"`))
		c.Apply()
		c.WantMembers(planners)
	})
}

func TestGroupIsSentAsEPMSpellsIt(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetGroup(epmsim.Group{Name: "Padded\u00a0", Members: []string{"jdoe", "mlee"}})
		c.Configure(removal("padded", `["jdoe"]`))
		c.Apply()
		c.WantMembers("Padded\u00a0", "mlee")
	})
}

func TestGroupMadeEarlierInTheApplyHasARecord(t *testing.T) {
	c := newCLI(t)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 1, Before: func() { c.Sim.SetGroup(epmsim.Group{Name: "New", Members: []string{"jdoe"}}) }})
	c.Configure(renamed(removal(planners, `["mlee"]`), "first"), removal("New", `["jdoe"]`, "depends_on = [epm_group_user_removal.first]"))
	c.Apply()
	c.wantState("leavers", `removed_logins=["jdoe"]`)
}

func TestTwoResourcesOnOneGroupKeepTheirWarnings(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoee"]`), renamed(removal(planners, `["mleee"]`), "others"))
	c.Terraform(0, "plan", "-out=saved").Says(`did you mean "jdoe"?`, `did you mean "mlee"?`)
	c.Terraform(1, "apply", "saved").Says("User jdoee is not found", "User mleee is not found")
}

func TestEmptyURLWarnsOfTheFallback(t *testing.T) {
	c := newCLI(t)
	c.Configure(`provider "epm" { url = "" }`, removal(planners, `["jdoe"]`))
	c.ChangingPlan().Says("Warning: url is empty, so EPM_URL chooses the environment " + c.URL[len("http://"):])
}

func TestImportSaysThatNoneIsNeeded(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`))
	c.Terraform(1, "import", leavers, planners).Says("No import is needed", "Declare it and apply")
}

func TestGroupOfNoKnownTypeIsNotFilteredAway(t *testing.T) {
	c := newCLI(t)
	c.refuseLists(200, `{"status":0,"details":[{"groupname":"A","members":[]}]}`)
	c.Configure(`data "epm_groups" "all" { type = "EPM" }`)
	c.FailingPlan().Says(`EPM does not say what type of group "A" is`)
}

func TestRefusedLoginThatLooksLikeAMemberIsInEveryPlan(t *testing.T) {
	c := newCLI(t)
	const looksLike = `1 login that EPM refused looks like a member of "Finance Planners"`
	c.Sim.AddMember(planners, "asmith2")
	c.Configure(removal(planners, `["jdoee", "asmith2"]`, listOfStrangers))
	c.Apply()
	c.EmptyPlan().Says(looksLike, `jdoee: did you mean "jdoe"?`, "If it is spelt correctly, add it to allow_unknown_logins").Lacks("asmith2:")
	c.Configure(removal(planners, `["jdoee", "asmith2", "mlee"]`, listOfStrangers))
	c.Apply()
	c.wantState("leavers", "failed_records=[]")
	c.Strictly(0, "plan", "-detailed-exitcode").Says(looksLike)

	c.Configure(removal(planners, `["asmith2", "mlee", "jdoe@example.com"]`, listOfStrangers))
	c.FailingApply()
	c.Strictly(1, "plan").Says("seems to mean someone").Lacks(looksLike)
	c.Configure(removal(planners, `["asmith2", "mlee", "jdoe@example.com", "jdoe"]`, listOfStrangers))
	c.Apply()
	c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")
	c.WantMembers(planners, "asmith", "john.doe@example.com")
}

func TestLoginThatAnEarlierTryRemovedIsNeverCalledMistyped(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
	c.Sim.AddMember(planners, "asmith2")
	c.Configure(removal(planners, `[]`))
	c.Apply()
	c.takeRole("mlee")
	c.Configure(removal(planners, `["asmith2", "mlee"]`))
	c.FailingApply()
	c.FailingApply()
	c.giveRole("mlee")
	c.Apply()
	c.EmptyPlan().Lacks("Warning")
}
