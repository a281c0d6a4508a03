package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const locksOutLastAdministrator = "Error: This would lock the last Service Administrator out"

func TestGroupsThatGiveTheLastAdministratorsAreNotEmptied(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf()
	c.Sim.SetGroup(epmsim.Group{Name: "A", Members: []string{"ann"}, Roles: []string{admin}})
	c.Sim.SetGroup(epmsim.Group{Name: "B", Members: []string{"bob"}, Roles: []string{admin}})
	c.Configure(renamed(exclusive(membership("A", "")), "a"), renamed(exclusive(membership("B", "")), "b"))
	c.FailingApply().Says(locksOutLastAdministrator)
	c.Sim.DeleteGroup("B")
	c.Configure(removal("A", hclList("ann")))
	c.FailingApply().Says(locksOutLastAdministrator)
	c.WantWrites(0)
}

func TestPrivateStateRemembersWhatNoReadCouldShowGone(t *testing.T) {
	t.Parallel()
	for name, configs := range map[string][2]string{
		"epm_access": {accessOf("bob,Viewer; cy,Viewer"), accessOf("", `unmanaged_groups = ["Contractors"]`)},
		"assignment": {assignment("Viewer", "bob cy"), assignment("Viewer", "")},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Sim.SetQuirks(epmsim.Quirks{BothWays: epmsim.BothWaysShowsGroup})
			c.SetUser("bob")
			c.SetUser("cy")
			c.Configure(configs[0])
			c.Apply()

			// A group hides the role of cy, and bob is deactivated between two attempts.
			c.Sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"cy"}, Roles: []string{epmsim.Viewer}})
			c.Sim.Inject(epmsim.Fault{Call: epmsim.Unassign, Times: 1, Reply: epmsim.Respond(503, ""), Before: func() {
				c.Sim.SetDeactivated("bob", true)
				c.Sim.RefuseRecords("Viewer", "bob", true)
			}})
			c.useAuditLog()
			c.Configure(configs[1])
			c.Apply().Says("bob", "deactivated account")
			c.WantResults("sending", "unconfirmed")
			c.EmptyPlan()

			c.Sim.SetDeactivated("bob", false)
			c.Sim.RefuseRecords("Viewer", "bob", false)
			c.Sim.RemoveMember("Contractors", "cy")
			c.Apply()
			c.WantHolders("Viewer")
		})
	}
}

func TestEveryReaderSeesTheHoldersOfANestedRole(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: epmsim.PowerUser, Type: "PREDEFINED"})
	c.Sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.PowerUser}})
	c.Sim.SetGroup(epmsim.Group{Name: "Fin", Groups: []string{epmsim.PowerUser}})
	c.Configure(accessReport, `data "epm_group" "fin" { name = "Fin" }`, `output "everyone" { value = data.epm_group.fin.effective_members }`)
	c.Apply().Says("bob,Given,Family,bob@example.com,Yes,,Fin,group,Power User", `everyone = tolist([ "bob", ])`)
	c.Configure(removal("Fin", hclList("bob")))
	c.Strictly(1, "plan").Says(`bob: through "Power User"`)
}
