package access

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Target is a group or a role: something that logins hold.
type Target struct {
	IsRole bool
	Name   string
}

// AllAccess stands for every group and role in a later step. No real name is empty.
var AllAccess = Target{}

// Group returns the group of that name.
func Group(name string) Target { return Target{Name: name} }

// Role returns the role of that name.
func Role(name string) Target { return Target{IsRole: true, Name: name} }

// IsPredefinedRole reports whether the target is what makes someone a user of EPM.
func (t Target) IsPredefinedRole() bool { return t.IsRole && directory.IsPredefined(t.Name) }

// IsAdministrator reports whether the target is the role Service Administrator.
func (t Target) IsAdministrator() bool {
	return t.IsRole && ident.Same(t.Name, directory.ServiceAdministrator)
}

// Is reports whether two targets differ only in spelling.
func (t Target) Is(other Target) bool {
	return t.IsRole == other.IsRole && ident.Same(t.Name, other.Name)
}

// Key is equal for two spellings of one target.
func (t Target) Key() Target { return Target{IsRole: t.IsRole, Name: ident.Key(t.Name)} }

// String gives, for example, `the group "Planners"`.
func (t Target) String() string {
	if t.IsRole {
		return fmt.Sprintf("the role %q", t.Name)
	}
	return fmt.Sprintf("the group %q", t.Name)
}

// Access is a login's groups and roles. Its JSON is part of the state format.
type Access struct {
	Groups []string `json:"groups,omitempty"`
	Roles  []string `json:"roles,omitempty"`
}

// IsEmpty reports whether there is neither a group nor a role.
func (a Access) IsEmpty() bool { return len(a.Groups)+len(a.Roles) == 0 }

// Equal also compares order and spelling.
func (a Access) Equal(other Access) bool {
	return slices.Equal(a.Groups, other.Groups) && slices.Equal(a.Roles, other.Roles)
}

func (a Access) has(target Target) bool {
	if target.IsRole {
		return containsName(a.Roles, target.Name)
	}
	return containsName(a.Groups, target.Name)
}

// without returns what the other lacks, once each.
func (a Access) without(other Access) Access {
	return Access{
		Groups: ident.NewSet(a.Groups).Except(other.Groups),
		Roles:  ident.NewSet(a.Roles).Except(other.Roles),
	}
}

// Targets returns the groups, then the roles.
func (a Access) Targets() []Target {
	targets := make([]Target, 0, len(a.Groups)+len(a.Roles))
	for _, name := range a.Groups {
		targets = append(targets, Group(name))
	}
	for _, name := range a.Roles {
		targets = append(targets, Role(name))
	}
	return targets
}

// with adds a target to sorted lists, and leaves the original as it is.
func (a Access) with(target Target) Access {
	if target.IsRole {
		a.Roles = insertSorted(a.Roles, target.Name)
	} else {
		a.Groups = insertSorted(a.Groups, target.Name)
	}
	return a
}

func insertSorted(names []string, name string) []string {
	position, found := slices.BinarySearch(names, name)
	if found {
		return names
	}
	return slices.Insert(slices.Clip(names), position, name)
}
