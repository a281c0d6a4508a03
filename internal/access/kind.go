package access

// Kind is a type of resource. Terraform tells a provider no addresses, so it is
// all that a message can say of another resource.
type Kind string

// The kinds. Assignment.Kind gives the exclusive ones.
const (
	KindRemoval        Kind = "epm_group_user_removal"
	KindAccess         Kind = "epm_access"
	KindOffboarding    Kind = "epm_user_offboarding"
	KindGroup          Kind = "epm_group"
	KindMembership     Kind = "epm_group_membership"
	KindRoleAssignment Kind = "epm_role_assignment"
)

// takesOnlyItsOwn is true of a resource that denies nothing, and only takes back what it gave.
// It leaves what another resource lists.
func (k Kind) takesOnlyItsOwn() bool { return k == KindMembership || k == KindRoleAssignment }

// StatesAllAccess is true of the resource that says all that a person has. So its last comparison
// needs a list of all groups and a role report that were both read after the last write.
func (k Kind) StatesAllAccess() bool { return k == KindAccess }
