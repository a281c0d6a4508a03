package access

import (
	"maps"
	"slices"
	"strings"
	"sync"
)

// PlannedGroups holds the names that the epm_group resources of one run will give
// their groups. It is safe for concurrent use.
type PlannedGroups struct {
	mu          sync.Mutex
	formerNames map[Target]string
	// renames are by the key of each group's present name.
	renames map[Target]Rename
	// inState holds the key of each group that a refresh has found an epm_group for.
	inState map[Target]bool
	// owners has, for each group that exists, whether every epm_group that owns it is destroyed.
	owners map[Target]bool
}

func newPlannedGroups() *PlannedGroups {
	return &PlannedGroups{
		formerNames: map[Target]string{},
		renames:     map[Target]Rename{},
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
	return plannedTwice
}

func (p *PlannedGroups) addRename(rename Rename) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.renames[Group(rename.From).Key()] = rename
}

func (p *PlannedGroups) allRenames() []Rename {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.SortedFunc(maps.Values(p.renames), func(a, b Rename) int { return strings.Compare(a.From, b.From) })
}

// isDeleted reports whether the target is a group that an epm_group destroys.
func (p *PlannedGroups) isDeleted(target Target) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.owners[target.Key()]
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
	if rename, isRenamed := p.renames[target.Key()]; isRenamed {
		return Group(rename.To)
	}
	return target
}
