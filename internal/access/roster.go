package access

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Roster states that some people have exactly some groups and roles. It is what
// epm_access states.
type Roster struct {
	// Users has each person's direct groups and roles, as the user wrote them.
	Users map[string]Access
	// Exclusive means that nobody else may have any direct group or role.
	Exclusive bool
	Unmanaged Unmanaged
	// Upcoming gives and takes nothing. It only shows what later applies will do.
	Upcoming Upcoming
	// Memory is empty in a plan.
	Memory RosterMemory
}

// RosterMemory is the private record of epm_access. Its JSON is part of the state format.
type RosterMemory struct {
	// AddedByRefresh are the people in Users whom the last configuration did not list.
	AddedByRefresh []string `json:"added_by_refresh,omitempty"`
	// Stuck are the logins whose removal EPM refused in the last apply.
	Stuck  []string       `json:"stuck_logins,omitempty"`
	Unseen []UnseenAccess `json:"unseen_access,omitempty"`
	// LaterSteps are those of the last apply. They cannot be worked out again, since refresh rewrites Users.
	LaterSteps []DatedStep `json:"later_steps,omitempty"`
	// OwnWrites were sent, and Users may not show them yet. A refresh that finds one has found no change by hand.
	OwnWrites []DatedStep `json:"own_steps,omitempty"`
	// Dropped are the logins that Users once listed. They are only watched: nothing is taken from them for that.
	Dropped []string `json:"dropped_logins,omitempty"`
	// Listed has the entries of the last apply's users that Users no longer shows as they were. An
	// entry is null for someone who is in Users only because a failed apply has dropped them.
	Listed     map[string]*Access `json:"listed,omitempty"`
	Unresolved Unresolved         `json:"unresolved,omitzero"`
}

// HasOutdatedMemory reports whether a roster that matches its configuration needs an
// update all the same. Only an update can tell private state whom the configuration lists.
func (r Roster) HasOutdatedMemory() bool {
	return len(r.Memory.AddedByRefresh) > 0 || len(r.Memory.Stuck) > 0
}

// Unmanaged are the people and names that someone else manages.
type Unmanaged struct{ Users, Groups, Roles ident.Set }

func (u Unmanaged) has(target Target) bool {
	if target.IsRole {
		return u.Roles.Has(target.Name)
	}
	return u.Groups.Has(target.Name)
}

// covers reports whether the login or the target is unmanaged.
func (u Unmanaged) covers(login string, target Target) bool {
	return u.Users.Has(login) || u.has(target)
}

// RosterChange is the rule of epm_access. Prior is the zero value for a create.
type RosterChange struct{ Prior, Planned Roster }

// IsCreate reports whether there is no prior state.
func (c RosterChange) IsCreate() bool { return c.Prior.Users == nil }

// Terms implements Rule.
func (c RosterChange) Terms() Terms {
	return Terms{
		Kind:             KindAccess,
		Reads:            Reads{Groups: true, Roles: true},
		RepeatsRounds:    true,
		WaitsForReport:   true,
		ExpectedRefusals: c.Prior.Memory.Stuck,
	}
}

// SeesEnough implements Rule.
func (c RosterChange) SeesEnough(snapshot Snapshot) bool {
	return !snapshot.Groups.Hidden() || len(c.managedPeople(snapshot)) == 0
}

// Steps gives each managed person what they lack, and takes what is not listed for them.
func (c RosterChange) Steps(snapshot Snapshot) Steps {
	var steps Steps
	rule := newPersonRule(c.Planned.Unmanaged, snapshot)
	for _, person := range c.managedPeople(snapshot) {
		steps = append(steps, rule.steps(person)...)
	}
	return steps
}

// standing is why a person is managed.
type standing int

const (
	listedPerson standing = iota
	// droppedPerson was listed before, and is not now.
	droppedPerson
	// rememberedPerson was dropped by an earlier change, and is unsettled.
	rememberedPerson
	// unlistedPerson is managed only because the roster is exclusive.
	unlistedPerson
)

type person struct {
	login    string
	wanted   Access
	standing standing
}

// isLeaver reports whether the configuration has named the person, and gives them nothing.
func (p person) isLeaver() bool { return p.wanted.IsEmpty() && p.standing != unlistedPerson }

// hasLeaversRow is true of someone who is listed with nothing, or treated as if they were.
func (p person) hasLeaversRow() bool { return p.isLeaver() && p.standing != droppedPerson }

// namedPeople returns those who are listed, dropped or remembered, by the key of their login.
func (c RosterChange) namedPeople() map[string]person {
	people := make(map[string]person, len(c.Planned.Users))
	for login, wanted := range c.Planned.Users {
		people[ident.Key(login)] = person{login: ident.Trim(login), wanted: wanted}
	}
	addedByRefresh := ident.NewSet(c.Prior.Memory.AddedByRefresh)
	for login := range c.Prior.Users {
		key := ident.Key(login)
		_, isListed := people[key]
		if !isListed && !addedByRefresh.Has(login) && !c.Planned.Unmanaged.Users.Has(login) {
			people[key] = person{login: ident.Trim(login), standing: droppedPerson}
		}
	}
	for _, login := range c.Prior.unsettled() {
		key := ident.Key(login)
		if _, isNamed := people[key]; !isNamed && !c.Planned.Unmanaged.Users.Has(login) {
			people[key] = person{login: login, standing: rememberedPerson}
		}
	}
	return people
}

// managedPeople is sorted by login.
func (c RosterChange) managedPeople(snapshot Snapshot) []person {
	people := c.namedPeople()
	if c.Planned.Exclusive {
		for login := range snapshot.everyone() {
			key := ident.Key(login)
			if _, isNamed := people[key]; !isNamed && !c.Planned.Unmanaged.Users.Has(login) {
				people[key] = person{login: login, standing: unlistedPerson}
			}
		}
	}
	return slices.SortedFunc(maps.Values(people), func(a, b person) int { return strings.Compare(a.login, b.login) })
}

// personRule works out the steps of one person after another, from one snapshot.
type personRule struct {
	snapshot  Snapshot
	unmanaged Unmanaged
}

func newPersonRule(unmanaged Unmanaged, snapshot Snapshot) personRule {
	if snapshot.PlannedGroups != nil {
		// A group that is about to get an unmanaged name still has its old one.
		names := slices.Clone(unmanaged.Groups.Names())
		for _, name := range unmanaged.Groups.Names() {
			names = append(names, snapshot.spelt(Group(name)).Name)
		}
		unmanaged.Groups = ident.NewSet(names)
	}
	return personRule{snapshot: snapshot, unmanaged: unmanaged}
}

// managedAccess returns the person's direct groups and roles, less the unmanaged.
func (r personRule) managedAccess(login string) Access {
	held := r.snapshot.directAccess(login)
	held.Groups = slices.DeleteFunc(held.Groups, r.unmanaged.Groups.Has)
	held.Roles = slices.DeleteFunc(held.Roles, r.unmanaged.Roles.Has)
	return held
}

func (r personRule) unmanagedGroupsOf(login string) []string {
	return ident.Among(r.snapshot.epmGroupsOf(login), r.unmanaged.Groups)
}

// wantedTargets returns what is listed for the person, once each and as EPM spells it.
func (r personRule) wantedTargets(p person) []Target {
	var targets []Target
	for _, target := range p.wanted.Targets() {
		target.Name = ident.Trim(target.Name)
		target = r.snapshot.spelt(target)
		if !slices.ContainsFunc(targets, target.Is) {
			targets = append(targets, target)
		}
	}
	return targets
}

func (r personRule) steps(p person) Steps {
	login := r.snapshot.spelling(p.login)
	held := r.managedAccess(login)
	heldTargets := held.Targets()
	wanted := r.wantedTargets(p)

	var gains Steps
	for _, target := range wanted {
		if slices.ContainsFunc(heldTargets, target.Is) || r.keepsThroughGroup(login, target, wanted) {
			continue
		}
		step := Give(login, target)
		if !target.IsRole && r.snapshot.Holders(target).Missing {
			step.Obstacle = MissingGroup
		}
		gains = append(gains, step)
	}
	getsPredefinedRole := slices.ContainsFunc(gains, func(step Step) bool { return step.Target.IsPredefinedRole() })

	var losses Steps
	var lostRoles []string
	for _, target := range heldTargets {
		if slices.ContainsFunc(wanted, target.Is) {
			continue
		}
		step := r.snapshot.take(login, target)
		if step.Obstacle == NoPredefinedRole && getsPredefinedRole {
			step.Obstacle = WaitsForRole
		}
		if target.IsRole {
			lostRoles = append(lostRoles, target.Name)
		}
		losses = append(losses, step)
	}

	// EPM cannot remove someone who has no predefined role, so the weakest one waits.
	getsGroup := slices.ContainsFunc(gains, func(step Step) bool { return !step.Target.IsRole && step.Obstacle == NoObstacle })
	if (len(held.Groups) > 0 || getsGroup) && r.snapshot.losesLastRole(login, lostRoles) {
		last := Role(directory.WeakestPredefined(lostRoles))
		for i, step := range losses {
			if step.Target.Is(last) {
				losses[i].Obstacle = WaitsForGroups
			}
		}
	}
	return append(gains, losses...)
}

// keepsThroughGroup reports whether a group gives the login a role, and will still do
// so after the apply. A role that would go with its group has to be given directly.
func (r personRule) keepsThroughGroup(login string, role Target, wanted []Target) bool {
	user := r.snapshot.Users.User(login)
	if !role.IsRole || user == nil {
		return false
	}
	return slices.ContainsFunc(user.HeldRoles, func(heldRole directory.HeldRole) bool {
		return !heldRole.Direct() && heldRole.Is(role.Name) && r.heldRoleLasts(login, heldRole, wanted)
	})
}

func (r personRule) heldRoleLasts(login string, heldRole directory.HeldRole, wanted []Target) bool {
	isManagedGroup := func(name string) bool {
		group := r.snapshot.Groups.Group(name)
		return group != nil && group.Editable() && !r.unmanaged.Groups.Has(name)
	}
	if !slices.ContainsFunc(heldRole.Path(), isManagedGroup) || r.snapshot.Groups.Hidden() {
		return true
	}
	for _, group := range r.snapshot.Groups.GroupsOf(login) {
		stays := !isManagedGroup(group.Name) || slices.ContainsFunc(wanted, Group(group.Name).Is)
		if stays && r.snapshot.Groups.Gives(group.Name, heldRole) {
			return true
		}
	}
	return false
}
