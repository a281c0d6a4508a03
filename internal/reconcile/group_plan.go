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
func (e *Environment) PlanGroup(ctx context.Context, prior, planned *access.GroupSpec, timeout time.Duration) GroupPlan {
	destroy := planned == nil
	snapshot, err := e.snapshot(ctx, timeout, access.Reads{Groups: true, Users: destroy})
	if err != nil {
		return GroupPlan{ReadErr: err}
	}
	var plan GroupPlan
	var own *directory.Group
	if prior != nil {
		own = prior.Find(snapshot.Groups)
	}
	formerName := ""
	if own != nil {
		formerName = own.Name
		plan.Hidden = own.Hidden
	}
	if !destroy {
		plan.Rival = planned.Rival(snapshot.Groups, own)
		e.plannedGroups.Add(planned.Name, formerName)
	} else if own != nil {
		plan.Deletion = new(snapshot.Deletion(own))
	}
	return plan
}
