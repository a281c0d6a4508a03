package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// AssignmentWatch is what every plan reports of an assignment while it lasts.
type AssignmentWatch struct {
	Assignment
	Groups  *directory.Directory
	Holders Holders
	// Roleless are unlisted members of an exclusive group, whom EPM cannot remove.
	Roleless []string
}

// Watch needs what Refreshed does.
func (a Assignment) Watch(v View) AssignmentWatch {
	w := AssignmentWatch{Assignment: a, Groups: v.Groups, Holders: v.Holders(a.Target)}
	_, w.Roleless = v.splitRoleless(a.Target, a.Unlisted(w.Holders))
	return w
}

// AssignmentPreview is what a reviewer should know of a change, beyond its diff.
type AssignmentPreview struct {
	Taking Taking
	// Unannounced will be removed, though the diff does not show it.
	Unannounced []string
	KeptThrough map[string][]directory.Path
	Strangers   Strangers
	// SimilarRole is set if nobody holds the role, and it is a slip away from one.
	SimilarRole string
	// These map logins to their EPM groups. Returning get a first predefined role;
	// Stranded may lose their last; Preempted lose it to a destroy before they are offboarded.
	Returning, Stranded, Preempted map[string][]string
	OwnUserUnknown                 bool
}

// Preview takes every login to arrive where it is given. It also tells the other
// resources' plans which roles it would take.
func (c Change) Preview(v View, others *Statements, partial bool) (p AssignmentPreview) {
	if c.Planned != nil {
		p.ofGiving(v, c, others)
	}
	if partial {
		return p // Whom it takes is not known yet.
	}
	dropped := c.Dropped()
	p.Taking = c.ToTake(v, others.Claimed(c.Source(), dropped), nil)
	if c.Latest().Exclusive && len(p.Taking.Protected) == 0 {
		p.Taking.Protected = others.guard(v, p.Taking.Write)
	}
	p.Unannounced = c.Unannounced(p.Taking.Logins)
	p.KeptThrough = v.KeptThrough(c.Source(), slices.Concat(dropped, p.Taking.Logins))
	p.OwnUserUnknown = c.Source().IsRole && len(p.Taking.Logins) > 0 && v.OwnUserUnknown()
	if c.Source().IsPredefinedRole() {
		p.ofLastRoles(v, c, others)
	}
	return p
}

func (p *AssignmentPreview) ofGiving(v View, c Change, others *Statements) {
	target := c.Planned.Target
	p.Returning = map[string][]string{}
	var unknown []string
	for _, login := range c.ToGive(v).Logins {
		switch {
		case v.Users.User(login).HasPredefinedRole():
		case !target.IsPredefinedRole():
			if !others.givesPredefinedRole(login) {
				unknown = append(unknown, login)
			}
		case len(v.epmGroupsOf(login)) > 0:
			p.Returning[login] = v.epmGroupsOf(login)
		}
	}
	p.Strangers = v.strangers(unknown, ident.NewSet(c.Planned.Logins))
	if target.IsRole && !target.IsPredefinedRole() && len(v.Holders(target).All()) == 0 {
		p.SimilarRole = v.Users.SimilarRole(target.Name)
	}
}

func (p *AssignmentPreview) ofLastRoles(v View, c Change, others *Statements) {
	destroy := c.Planned == nil
	others.takesRole(p.Taking.Write, destroy)
	p.Stranded, p.Preempted = map[string][]string{}, map[string][]string{}
	for _, login := range p.Taking.Logins {
		groups := v.epmGroupsOf(login)
		switch offboarded := others.offboards(login); {
		case len(groups) == 0:
		case offboarded && destroy && v.losesLastRole(login, others.rolesLost(login, true)):
			p.Preempted[login] = groups
		case !offboarded && !others.givesPredefinedRole(login) && v.losesLastRole(login, others.rolesLost(login, false)):
			p.Stranded[login] = groups
		}
	}
}
