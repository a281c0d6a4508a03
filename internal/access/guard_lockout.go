package access

import (
	"cmp"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Protection is a group or role that must not be taken from a login.
type Protection struct {
	Login  string
	Target Target
	// Own means the provider's own user. Otherwise it is a last Service Administrator.
	Own bool
}

// protect finds the losses that would cost the provider's own user a role, or leave
// no Service Administrator. It never picks one administrator to keep: if all would
// go, all are protected. expectsAdministrator means that someone is about to become one.
// earlier has what this run takes from administrators besides, by the key of each login.
func (s Snapshot) protect(losses Steps, earlier map[string][]Target, expectsAdministrator bool) []Protection {
	if len(losses) == 0 {
		return nil
	}
	own := ident.NewSet(s.OwnLogins)
	watched := s.administratorsAndOwnUser()
	lostTargets := targetsLostBy(watched, losses)

	var protected, administrators []Protection
	anAdministratorStays := expectsAdministrator
	for _, user := range watched {
		isOwn := own.Has(user.Login)
		for _, heldRole := range user.HeldRoles {
			var ending []Protection
			for _, target := range lostTargets[user] {
				if s.ends(target, heldRole) {
					ending = append(ending, Protection{Login: user.Login, Target: target, Own: isOwn})
				}
			}
			if isOwn {
				protected = append(protected, ending...)
				ending = nil
			}
			if !heldRole.Is(directory.ServiceAdministrator) {
				continue
			}
			administrators = append(administrators, ending...)
			endsEarlier := slices.ContainsFunc(earlier[ident.Key(user.Login)], func(target Target) bool { return s.ends(target, heldRole) })
			if len(ending) == 0 && !endsEarlier {
				anAdministratorStays = true
			}
		}
	}
	if !anAdministratorStays {
		protected = append(protected, administrators...)
	}
	return withoutRepeats(protected)
}

// expectsNewAdministrator lets one plan replace every administrator. The apply still keeps the last one until a read shows the new one.
func (t Terms) expectsNewAdministrator(steps Steps) bool {
	return t.Kind.StatesAllAccess() && slices.ContainsFunc(steps, func(step Step) bool { return step.Give && step.Target.IsAdministrator() })
}

func (s Snapshot) administratorsAndOwnUser() []*directory.User {
	_, administrators := s.Users.Holders(directory.ServiceAdministrator)
	users := slices.Clone(administrators)
	for _, login := range s.OwnLogins {
		user := s.Users.User(login)
		if user != nil && !slices.Contains(users, user) {
			users = append(users, user)
		}
	}
	return users
}

func targetsLostBy(users []*directory.User, losses Steps) map[*directory.User][]Target {
	byKey := make(map[string]*directory.User, len(users))
	for _, user := range users {
		byKey[ident.Key(user.Login)] = user
	}
	lost := map[*directory.User][]Target{}
	for _, step := range losses {
		if user := byKey[ident.Key(step.Login)]; user != nil {
			lost[user] = append(lost[user], step.Target)
		}
	}
	return lost
}

// ends reports whether losing the target would end the role.
func (s Snapshot) ends(target Target, heldRole directory.HeldRole) bool {
	if target.IsRole {
		return heldRole.Direct() && heldRole.Is(target.Name)
	}
	groups := cmp.Or(s.Groups, directory.New()) // Without a list of groups, the report's path still names them.
	return !heldRole.Direct() && groups.Gives(target.Name, heldRole)
}

// EndsAdministrator reports whether a step takes Service Administrator, or a group that gives it to the login.
func (s Snapshot) EndsAdministrator(step Step) bool {
	if step.Give || step.Target.IsRole || s.Users == nil {
		return !step.Give && step.Target.IsAdministrator()
	}
	user := s.Users.User(step.Login)
	return user != nil && slices.ContainsFunc(user.HeldRoles, func(heldRole directory.HeldRole) bool {
		return heldRole.Is(directory.ServiceAdministrator) && s.ends(step.Target, heldRole)
	})
}

// protectAcrossResources does not count a way to be an administrator that some resource of
// this run is to end. Within the same lock it notes the ways that these losses end, so two
// resources that run side by side cannot each leave the last administrator to the other.
func (s *Statements) protectAcrossResources(snapshot Snapshot, losses Steps, expectsAdministrator bool) []Protection {
	s.mu.Lock()
	defer s.mu.Unlock()
	protected := snapshot.protect(losses, s.administratorsLosses, expectsAdministrator)
	for _, step := range losses {
		isProtected := slices.ContainsFunc(protected, func(p Protection) bool { return p.covers(step) })
		if isProtected || !snapshot.EndsAdministrator(step) {
			continue
		}
		key := ident.Key(step.Login)
		if !slices.Contains(s.administratorsLosses[key], step.Target) {
			s.administratorsLosses[key] = append(s.administratorsLosses[key], step.Target)
		}
	}
	return protected
}

// holdBackLockOut needs the role report.
func (s *Statements) holdBackLockOut(steps Steps, terms Terms, snapshot Snapshot, expectsAdministrator bool) []Protection {
	protected := s.protectAcrossResources(snapshot, snapshot.lossesOfHolders(steps), expectsAdministrator)
	if terms.Kind.takesOnlyItsOwn() {
		// A destroy stops answering for whatever it leaves in place, so it leaves no more than it must.
		steps.holdBackProtected(protected)
	} else {
		steps.holdBackLosses(protectedLogins(protected), LockOut)
	}
	return protected
}

func (p Protection) covers(step Step) bool {
	return step.Target.Is(p.Target) && ident.Same(step.Login, p.Login)
}

// cannotGuardOwnUser reports whether the steps end a role while no login is known to be the provider's own.
func (s Snapshot) cannotGuardOwnUser(steps Steps) bool {
	if slices.ContainsFunc(s.OwnLogins, func(login string) bool { return s.Users.User(login) != nil }) {
		return false
	}
	return slices.ContainsFunc(s.lossesOfHolders(steps), func(loss Step) bool {
		user := s.Users.User(loss.Login)
		return user != nil && slices.ContainsFunc(user.HeldRoles, func(heldRole directory.HeldRole) bool { return s.ends(loss.Target, heldRole) })
	})
}

// lossesOfHolders leaves out the logins that are surely no members, which a removal job is sent too.
func (s Snapshot) lossesOfHolders(steps Steps) Steps {
	holdings := newHoldings(s)
	return steps.Losses().Where(holdings.mayHold)
}

func (steps Steps) holdBackProtected(protected []Protection) {
	for _, protection := range protected {
		for i, step := range steps {
			if step.isLoss() && protection.covers(step) {
				steps[i].Obstacle = LockOut
			}
		}
	}
}

func protectedLogins(protected []Protection) ident.Set {
	logins := make([]string, len(protected))
	for i, protection := range protected {
		logins[i] = protection.Login
	}
	return ident.NewSet(logins)
}

func withoutRepeats(protected []Protection) []Protection {
	var kept []Protection
	seen := map[Protection]bool{}
	for _, protection := range protected {
		if !seen[protection] {
			seen[protection] = true
			kept = append(kept, protection)
		}
	}
	return kept
}
