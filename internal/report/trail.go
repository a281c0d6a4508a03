package report

import (
	"cmp"
	"errors"
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// reasons holds why each write of an apply did not take, by target and login.
type reasons map[access.Target]map[string]string

const notShown = "EPM reported no failure, but a read does not show the change"

func reasonsOf(trail reconcile.Trail) reasons {
	found := reasons{}
	for _, a := range trail.Attempts {
		key, general := a.Target.Key(), notShown
		if a.Err != nil {
			general = "the call failed"
		} else if a.Result.Counts.Succeeded+len(a.Result.Failures) < len(a.Logins) {
			general = "EPM did not carry out every record, and did not say why"
		}
		if found[key] == nil {
			found[key] = map[string]string{}
		}
		for _, login := range a.Logins {
			found[key][ident.Key(login)] = general
		}
		for _, failure := range a.Result.Failures {
			found[key][ident.Key(failure.Login)] = cmp.Or(failure.Reason, "EPM gave no reason")
		}
	}
	return found
}

// of is empty if nothing was sent for the login.
func (r reasons) of(target access.Target, login string) string {
	return r[target.Key()][ident.Key(login)]
}

// callFailures explains each distinct failure of a call that left something undone.
func callFailures(trail reconcile.Trail) string {
	var explained []string
	seen := map[string]bool{}
	for _, a := range trail.Attempts {
		if a.Err != nil && len(a.Undone) > 0 && !seen[a.Err.Error()] {
			seen[a.Err.Error()] = true
			explained = append(explained, explainWrite(a.Err))
		}
	}
	return paragraphs(explained...)
}

func explainWrite(err error) string {
	if errors.Is(err, epm.ErrTimeout) {
		return paragraphs(explain(err), "The call may still take effect. Longer timeouts would wait for it.")
	}
	return explain(err)
}

// explainRead is explain, for the read that an apply could not do without.
func explainRead(err error) string {
	if errors.Is(err, reconcile.ErrHidden) {
		return "EPM shows no members in any group. All may be empty, or EPM may be hiding them, so that nobody being listed proves nothing. " +
			"If groups do have members, check the account's roles. If all are empty, add a member to any group first."
	}
	return explain(err)
}

// unseenWrites names what was sent before a read failed.
func unseenWrites(trail reconcile.Trail) string {
	var lines []string
	for _, a := range trail.Attempts {
		verb := "lost"
		if a.Give {
			verb = "got"
		}
		for _, login := range a.Pending() {
			lines = append(lines, fmt.Sprintf("%s: may have %s %s", safe(login), verb, a.Target))
		}
	}
	return section("Sent, but not seen to take effect:", indented(lines))
}
