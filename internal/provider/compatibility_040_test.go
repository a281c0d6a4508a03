package provider_test

import (
	"encoding/json"
	"testing"

	"terraform-provider-epm/internal/clitest"
)

// resumeFrom040 also puts the simulator as it was when that state was written.
func (c *cli) resumeFrom040() {
	c.Helper()
	c.resumeFrom("0.4.0")
	c.Sim.RemoveMember(planners, "mlee")
	c.Sim.RemoveMember(planners, "john.doe@example.com")
	c.Sim.SetDeactivated("pnovak", true)
}

// privateKeys returns the private state of every resource, by key or by the field of its record.
func (c *cli) privateKeys() map[string]string {
	c.Helper()
	var state struct {
		Resources []struct{ Instances []struct{ Private []byte } }
	}
	c.Must(json.Unmarshal([]byte(c.Read("terraform.tfstate")), &state))
	keys := map[string]string{}
	for _, resource := range state.Resources {
		if resource.Instances[0].Private == nil {
			continue
		}
		var private map[string][]byte
		c.Must(json.Unmarshal(resource.Instances[0].Private, &private))
		for key, value := range private {
			keys[key] = string(value)
		}
		var record map[string]json.RawMessage
		if memory := private["memory"]; memory != nil {
			c.Must(json.Unmarshal(memory, &record))
		}
		for key, value := range record {
			keys[key] += string(value)
		}
	}
	return keys
}

func TestStateOfRelease040OpensWholeAndPlansNothing(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom040()
	before := c.privateKeys()
	c.EmptyPlan()
	c.wantWholeAfterRefresh("everyone", "leavers")
	after := c.privateKeys()
	if before["unknown_logins"] == "" || after["unknown_logins"] != before["unknown_logins"] {
		t.Errorf("unknown_logins was %q, and is now %q", before["unknown_logins"], after["unknown_logins"])
	}
	clitest.NewOutput(t, after["unseen_access"]).Says(`{"login":"pnovak"}`)
	// Its entries end after an hour, so opening it is all that can be checked.
	if before["unconfirmed_gains"] == "" {
		t.Error("the state has no unconfirmed_gains")
	}
	c.WantWrites(0)
}

func TestPrivateKeysOfRelease040StillHaveTheirEffect(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom040()
	c.Sim.SetDeactivated("pnovak", false)
	c.Edit("main.tf", "2080-06-30", "2080-07-31")
	c.Apply().Says(`jdoee: did you mean "jdoe"?`, "- all access, from 2080-08-01 (was 2080-07-01)").Lacks(`role "Power User"`)
	c.WantRoles("pnovak")
}
