package recipes_test

import (
	"fmt"
	"testing"
)

func TestOwnersReviewRemovesNobodyUnlessEveryRowIsClear(t *testing.T) {
	c := newCLI(t)
	c.StartFrom("access-review")
	c.Apply()

	const revoked = "user login,ROLE,group,source,Decision\nrkhan,,EU Analysts,direct,REVOKE\n"
	for row, want := range map[string]string{
		"mlee,,EU Analysts,direct,":       "Rows without one: 1. The first are: mlee: EU Analysts",
		"mlee,,EU Analysts,direct,Remove": "Rows without one: 1. The first are: mlee: EU Analysts",
		"mlee,User,,direct,Revoke":        "Other rows that say Revoke: 1. The first are: mlee: User",
		"mlee,,FP&A (EU),group,Revoke":    "Other rows that say Revoke: 1. The first are: mlee: FP&A (EU)",
	} {
		c.Must(c.Write("revoked.csv", revoked+row+"\n"))
		c.FailingApply().Says(want)
	}
	c.Must(c.Write("revoked.csv", "User Login,Role,Group,Source\n"))
	for i := range 25 {
		c.AddRow("revoked.csv", fmt.Sprintf("person%d,,Sales,direct", i))
	}
	c.FailingApply().Says("Rows without one: 25").SaysTimes(20, ": Sales")
	c.WantWrites(0)
}
