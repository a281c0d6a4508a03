package access

import (
	"fmt"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Target is a group or a role: something that logins hold.
type Target struct {
	IsRole bool
	Name   string
}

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

// Key is equal for two spellings of one target.
func (t Target) Key() Target { return Target{t.IsRole, ident.Key(t.Name)} }

// String gives, for example, `the group "Planners"`.
func (t Target) String() string {
	if t.IsRole {
		return fmt.Sprintf("the role %q", t.Name)
	}
	return fmt.Sprintf("the group %q", t.Name)
}
