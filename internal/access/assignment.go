package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Assignment states that some logins are in a group or hold a role and, if it is
// exclusive, that no other user directly does.
type Assignment struct {
	Target    Target
	Exclusive bool
	Logins    []string
}

// Kind is the type of the resource that states it.
func (a Assignment) Kind() Kind {
	kind := KindMembership
	if a.Target.IsRole {
		kind = KindRoleAssignment
	}
	if a.Exclusive {
		kind += "_exclusive"
	}
	return kind
}

// Unlisted returns the direct holders whom an exclusive assignment denies.
func (a Assignment) Unlisted(h Holders) []string {
	if !a.Exclusive {
		return nil
	}
	return slices.Sorted(slices.Values(ident.NewSet(a.Logins).Outside(h.Direct)))
}

// Refreshed returns the list as EPM has it, so that drift is an ordinary diff. It
// keeps the user's order and spelling. For a group, only Unlisted need v.Users.
func (a Assignment) Refreshed(v View) Assignment {
	if h := v.Holders(a.Target); !h.Hidden {
		removable, _ := v.splitRoleless(a.Target, a.Unlisted(h))
		a.Logins = append(ident.NewSet(h.All()).Inside(a.Logins), removable...)
	}
	return a
}

// splitRoleless sets apart the members whom EPM cannot remove. They have no access.
func (v View) splitRoleless(target Target, holders []string) (removable, roleless []string) {
	for _, login := range holders {
		if target.IsRole || v.Users.User(login).HasPredefinedRole() {
			removable = append(removable, login)
		} else {
			roleless = append(roleless, login)
		}
	}
	return removable, roleless
}

// Change takes an assignment from its state to its plan. Prior is nil for a
// create, and Planned for a destroy.
type Change struct{ Prior, Planned *Assignment }

// Latest is the planned assignment, or the one that is destroyed.
func (c Change) Latest() Assignment {
	if c.Planned != nil {
		return *c.Planned
	}
	return *c.Prior
}

// Moves reports whether the group or role is another one.
func (c Change) Moves() bool {
	return c.Prior != nil && c.Planned != nil && c.Prior.Target.Key() != c.Planned.Target.Key()
}

// OnlyForgets reports whether the change is a destroy with nothing to take.
func (c Change) OnlyForgets() bool {
	return c.Planned == nil && (c.Prior.Exclusive || len(c.Prior.Logins) == 0)
}

// Source is the group or role from which the change may take logins.
func (c Change) Source() Target {
	if c.Prior != nil && !c.Prior.Exclusive {
		return c.Prior.Target
	}
	return c.Latest().Target
}

// From returns the change, with the prior group under another name.
func (c Change) From(target Target) Change {
	prior := *c.Prior
	prior.Target = target
	return Change{&prior, c.Planned}
}

// Dropped returns the logins that the list no longer has for Source.
func (c Change) Dropped() []string {
	switch {
	case c.Prior == nil || c.Prior.Exclusive && (c.Planned == nil || c.Moves()):
		return nil
	case c.Planned == nil || c.Moves():
		return ident.NewSet(c.Prior.Logins).Names()
	}
	return ident.NewSet(c.Prior.Logins).Except(c.Planned.Logins)
}

// MayTake reports whether the change is right only if Source's members are seen.
func (c Change) MayTake() bool {
	return c.Planned != nil && c.Planned.Exclusive || len(c.Dropped()) > 0
}

// ToGive returns the listed logins that lack the planned group or role.
func (c Change) ToGive(v View) Write {
	if c.Planned == nil {
		return Write{Give: true}
	}
	h := v.Holders(c.Planned.Target)
	lacking := ident.NewSet(c.Planned.Logins).Except(h.All())
	for i, login := range lacking {
		lacking[i] = v.spelling(login)
	}
	return Write{Target: h.Target, Give: true, Logins: lacking}
}

// Taking is what a change takes from its Source, and what it must leave.
type Taking struct {
	Write
	// Waiting stay in the old group or role until a read shows them in the new.
	Waiting   []string
	Roleless  []string
	Protected []Protection
}

// ToTake leaves out the logins that are claimed by another resource, and in a move
// those that have not arrived.
func (c Change) ToTake(v View, claimed, notArrived []string) Taking {
	h := v.Holders(c.Source())
	unwanted := c.Latest().Unlisted(h)
	if !c.Latest().Exclusive {
		unwanted = ident.NewSet(claimed).Outside(ident.NewSet(c.Dropped()).Inside(h.Direct))
	}
	waiting := ident.NewSet(notArrived)
	t := Taking{Write: Write{Target: h.Target}, Waiting: waiting.Inside(unwanted)}
	if t.Logins, t.Roleless = v.splitRoleless(h.Target, waiting.Outside(unwanted)); len(t.Logins) > 0 {
		t.Protected = v.Protect(t.Write)
		t.Logins = ProtectedLogins(t.Protected).Outside(t.Logins)
	}
	return t
}

// Unfinished is the state after an apply that failed, as the view shows it, so that
// the rest is planned again. It is nil for a create, since Terraform would taint
// that state and then begin by removing everybody.
func (c Change) Unfinished(v View, left Taking) *Assignment {
	switch {
	case c.Prior == nil:
		return nil
	case c.Prior.Exclusive && v.Holders(c.Planned.Target).Missing:
		return c.Prior
	case c.Prior.Exclusive:
		return new(c.Planned.Refreshed(v))
	}
	staying := ident.NewSet(slices.Concat(left.Logins, left.Waiting)).Inside(c.Prior.Logins)
	if c.Planned == nil || c.Moves() && len(staying) > 0 {
		return &Assignment{Target: c.Prior.Target, Logins: staying}
	}
	state := c.Planned.Refreshed(v)
	state.Logins = append(state.Logins, staying...)
	return &state
}

// KeptThrough returns the paths by which logins have a group's access, or a role,
// other than directly.
func (v View) KeptThrough(target Target, logins []string) map[string][]directory.Path {
	if !target.IsRole {
		if group := v.group(target); group != nil && len(logins) > 0 {
			return v.Groups.Inherited(group, ident.NewSet(logins)).Paths
		}
		return nil
	}
	paths := map[string][]directory.Path{}
	for _, login := range ident.NewSet(logins).Names() {
		for i, user := 0, v.Users.User(login); user != nil && i < len(user.Grants); i++ {
			if grant := user.Grants[i]; grant.Is(target.Name) && !grant.Direct() {
				paths[login] = append(paths[login], directory.Path{grant.Through})
			}
		}
	}
	return paths
}

// Unannounced returns those of an exclusive change's takings that its diff does not show.
func (c Change) Unannounced(taken []string) []string {
	if !c.Latest().Exclusive {
		return nil
	}
	return ident.NewSet(c.Dropped()).Outside(taken)
}
