package access

import (
	"sync"

	"terraform-provider-epm/internal/ident"
)

// PlannedGroups holds the names that the epm_group resources of one run will give
// their groups. It is safe for concurrent use.
type PlannedGroups struct {
	mu          sync.Mutex
	formerNames map[Target]string
	// newNames has the planned name of each group that is renamed, by the key of its present name.
	newNames map[Target]string
	// inState holds the key of each group that a refresh has found an epm_group for.
	inState map[Target]bool
	// owners has, for each group that exists, whether every epm_group that owns it is destroyed.
	owners map[Target]bool
}

// NewPlannedGroups returns those of a run that has planned nothing.
func NewPlannedGroups() *PlannedGroups {
	return &PlannedGroups{
		formerNames: map[Target]string{},
		newNames:    map[Target]string{},
		inState:     map[Target]bool{},
		owners:      map[Target]bool{},
	}
}

// Add notes that a group will have a name. formerName is empty for a new group. It
// reports whether the name was planned before in this run.
func (p *PlannedGroups) Add(name, formerName string) (plannedTwice bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := Group(name).Key()
	_, plannedTwice = p.formerNames[key]
	p.formerNames[key] = formerName
	if formerName != "" && !ident.Same(name, formerName) {
		p.newNames[Group(formerName).Key()] = ident.Trim(name)
	}
	return plannedTwice
}

// AddOwner notes an epm_group's plan for a group that exists. It reports whether
// another epm_group owns the group too. Two owners may both be destroyed.
func (p *PlannedGroups) AddOwner(name string, destroy bool) (ownedTwice bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := Group(name).Key()
	othersDestroyed, hasOwner := p.owners[key]
	if !hasOwner {
		p.owners[key] = destroy
		return false
	}
	p.owners[key] = othersDestroyed && destroy
	return !p.owners[key]
}

// AddInState notes that an epm_group has the group in its state.
func (p *PlannedGroups) AddInState(name string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inState[Group(name).Key()] = true
}

// IsInState reports whether an epm_group is known to have the group in its state.
func (p *PlannedGroups) IsInState(name string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := Group(name).Key()
	_, hasOwner := p.owners[key]
	return hasOwner || p.inState[key]
}

// FormerName returns the present name of the group that will have the given one.
func (p *PlannedGroups) FormerName(name string) (formerName string, planned bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	formerName, planned = p.formerNames[Group(name).Key()]
	return formerName, planned
}

// afterRename returns the target under the name that the plan gives it.
func (p *PlannedGroups) afterRename(target Target) Target {
	p.mu.Lock()
	defer p.mu.Unlock()
	if newName, isRenamed := p.newNames[target.Key()]; isRenamed {
		return Group(newName)
	}
	return target
}
