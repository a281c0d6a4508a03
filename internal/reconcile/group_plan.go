package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

// GroupPlan is all that is found when a group is planned.
type GroupPlan struct {
	// Rival has the planned name.
	Rival *directory.Group
	// Hidden means that the group's members are not shown.
	Hidden bool
	// Deletion is set for the destroy of a group that exists.
	Deletion *access.Deletion
	ReadErr  error
}

// PlanGroup takes nil for the prior of a create, and the planned of a destroy.
func (e *Environment) PlanGroup(ctx context.Context, prior, planned *access.GroupSpec, timeout time.Duration) (plan GroupPlan) {
	needs := needGroups
	if planned == nil {
		needs |= needUsers
	}
	v, err := e.view(ctx, timeout, needs)
	if err != nil {
		return GroupPlan{ReadErr: err}
	}
	var own *directory.Group
	formerName := ""
	if prior != nil {
		if own = prior.Find(v.Groups); own != nil {
			formerName, plan.Hidden = own.Name, own.Hidden
		}
	}
	if planned != nil {
		plan.Rival = planned.Rival(v.Groups, own)
		e.statements.PlanGroup(planned.Name, formerName)
	} else if own != nil {
		plan.Deletion = new(v.Deletion(own))
	}
	return plan
}
