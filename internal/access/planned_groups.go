package access

import "sync"

// PlannedGroups holds the names that the epm_group resources of one run will give
// their groups. It is safe for concurrent use.
type PlannedGroups struct {
	mu          sync.Mutex
	formerNames map[Target]string
}

// NewPlannedGroups returns those of a run that has planned nothing.
func NewPlannedGroups() *PlannedGroups {
	return &PlannedGroups{formerNames: map[Target]string{}}
}

// Add notes that a group will have a name. formerName is empty for a new group.
func (p *PlannedGroups) Add(name, formerName string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.formerNames[Group(name).Key()] = formerName
}

// FormerName returns the present name of the group that will have the given one.
func (p *PlannedGroups) FormerName(name string) (formerName string, planned bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	formerName, planned = p.formerNames[Group(name).Key()]
	return formerName, planned
}
