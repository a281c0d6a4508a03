package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// RemovalPreview is what a reviewer should know of a removal's plan. EPM removes a login only
// if it exists and holds a predefined role.
type RemovalPreview struct {
	Decision Decision
	Forecast Forecast
	Changes  []Change
	// Uneditable is the IDCS or predefined group that has the name, if a job is due.
	Uneditable *directory.Group
	// Hidden means that EPM shows no members, so that the rest is empty.
	Hidden bool

	Job JobPreview
	// MembersAgain were listed before, and the apply removes them again.
	MembersAgain []string
	Waiting      []string
	// LikelyTypos maps an unknown login of an earlier job to the members that it may have meant.
	LikelyTypos map[string][]string
	// UnseenGroups are nested groups whose members EPM did not show.
	UnseenGroups []string
}

// JobPreview sorts the logins of a job, other than those that have a problem of their own.
type JobPreview struct {
	// Members will be removed. MayBeRefused have no predefined role, and are not sure to fail the apply.
	Members, MayBeRefused []string
	// KnownNonMembers are in the role report or in some group, or are allowed. Unknown are the others.
	KnownNonMembers, Unknown []string
	// Meant maps a non-member to the members that it may have meant.
	Meant map[string][]string
	// Unsearched counts the non-members that the search for typos has left out.
	Unsearched int
	// Empties means that no user and no group would be left.
	Empties bool
}

// WithReport tells the removal which logins EPM will refuse. report is nil if it could not be
// read, and then nobody is expected to be refused.
func (r Removal) WithReport(report *directory.Users) Removal {
	r.report = report
	return r
}

func (r Removal) isInReport(login string) bool {
	return r.report != nil && r.report.User(login) != nil
}

// withNoPredefinedRole returns those of the logins that the report shows without one, or not at all.
func (r Removal) withNoPredefinedRole(logins []string) []string {
	if r.report == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(logins), r.showsPredefinedRole)
}

func (r Removal) showsPredefinedRole(login string) bool {
	return r.report != nil && r.report.User(login).HasPredefinedRole()
}

// Preview needs a snapshot with the removal's report. It has no groups if they could not be read.
func (r Removal) Preview(snapshot Snapshot, others *Statements, planning Planning) RemovalPreview {
	groups := snapshot.Groups
	preview := RemovalPreview{Decision: DecideAndSpendLimit(r, snapshot, others, Progress{}), Forecast: r.Forecast(groups, others)}
	preview.Changes = r.changes(preview.Decision.Steps, snapshot)
	if groups == nil {
		return preview
	}
	toSend := preview.Decision.Steps.loginSet()
	group := r.groupIn(groups)
	if group == nil {
		if toSend.Len() > 0 || planning.Partial {
			preview.Uneditable = groups.Group(r.Group)
		}
		return preview
	}
	if group.Hidden {
		preview.Hidden = true
		return preview
	}

	problems := preview.Forecast.All()
	listed := ident.NewSet(r.Logins)
	preview.Job = r.PreviewJob(groups, group, toSend, problems)
	preview.Waiting = r.WhoWaits(groups, group)
	removable := ident.Except(listed.Among(group.Members), ident.NewSet(slices.Concat(r.Waiting(), r.withNoPredefinedRole(r.Logins))))
	preview.MembersAgain = ident.Among(removable, ident.NewSet(r.Prior.Logins))
	preview.LikelyTypos = r.LikelyTypos(group, problems)
	preview.UnseenGroups = r.UnseenGroups(groups)
	return preview
}

// changes leaves out those who have waited before, since they go with every job.
func (r Removal) changes(steps Steps, snapshot Snapshot) []Change {
	if len(steps) == 0 {
		return nil
	}
	var group *directory.Group
	if snapshot.Groups != nil {
		group = r.groupIn(snapshot.Groups)
	}
	isShown := group != nil && !group.Hidden
	var members, waiting ident.Set
	if isShown {
		members = ident.NewSet(group.Members)
		waiting = ident.NewSet(r.WhoWaits(snapshot.Groups, group))
	}
	waitedBefore := ident.NewSet(r.Waiting())
	changes := snapshot.changes(steps.Where(func(step Step) bool { return !waitedBefore.Has(step.Login) }))
	for i, change := range changes {
		switch {
		case !isShown:
			changes[i].Effect = IfAMember
		case waiting.Has(change.Step.Login):
			changes[i].Effect = WaitsForReactivation
		case !members.Has(change.Step.Login):
			changes[i] = Change{Step: change.Step, Effect: NotAMember}
		default:
			changes[i].Effect = RemovesMember
		}
	}
	return changes
}

// PreviewJob looks at the logins about to be sent to a group whose members are shown.
func (r Removal) PreviewJob(groups *directory.Directory, group *directory.Group, toSend ident.Set, problems Problems) JobPreview {
	var p JobPreview
	members := toSend.Among(group.Members)
	inactive := r.withNoPredefinedRole(members)
	p.Members = ident.Except(members, ident.NewSet(inactive))
	if !r.AllowInactive {
		p.MayBeRefused = ident.Except(inactive, problems.Of(ProblemInactiveMember).Logins())
	}
	p.Empties = len(p.Members) > 0 && len(p.Members) == len(group.Members) && len(group.Groups) == 0

	nonMembers := ident.Except(toSend.Except(group.Members), problems.Of(ProblemUnknownLogin, ProblemOtherForm).Logins())
	if len(nonMembers) == 0 {
		return p
	}
	allowed := ident.NewSet(r.AllowUnknown)
	p.Unknown = ident.Except(r.unknownAmong(nonMembers, groups), allowed)
	p.KnownNonMembers = ident.Except(nonMembers, ident.NewSet(p.Unknown))
	people := directory.NewPeople(group.Members, group.Emails)
	p.Meant, p.Unsearched = people.SuggestForNonMembers(ident.Except(nonMembers, allowed), ident.NewSet(p.KnownNonMembers), ident.NewSet(r.Logins))
	return p
}
