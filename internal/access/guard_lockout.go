package access

import (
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
func (s Snapshot) protect(losses Steps, expectsAdministrator bool) []Protection {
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
			if len(ending) == 0 && !s.LeavingAdministrators.Has(user.Login) {
				anAdministratorStays = true
			}
		}
	}
	if !anAdministratorStays {
		protected = append(protected, administrators...)
	}
	return withoutRepeats(protected)
}

func (t Terms) expectsNewAdministrator(steps Steps) bool {
	return t.CountsNewAdministrators && slices.ContainsFunc(steps, func(step Step) bool { return step.Give && step.Target.IsAdministrator() })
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
	return s.Groups.Gives(target.Name, heldRole)
}

// protectAcrossResources does not count the administrators whom other resources plan
// to take. It notes those whom these losses take, for the resources that follow.
func (s *Statements) protectAcrossResources(snapshot Snapshot, losses Steps, expectsAdministrator bool) []Protection {
	s.mu.Lock()
	defer s.mu.Unlock()
	leaving := slices.Concat(snapshot.LeavingAdministrators.Names(), s.leavingAdministrators)
	snapshot.LeavingAdministrators = ident.NewSet(leaving)
	protected := snapshot.protect(losses, expectsAdministrator)

	staying := ProtectedLogins(protected)
	for _, step := range losses {
		if step.Target.IsAdministrator() && !staying.Has(step.Login) {
			s.leavingAdministrators = append(s.leavingAdministrators, step.Login)
		}
	}
	return protected
}

// ownUserUnguarded reports whether the losses take a role while the guard cannot
// tell who the provider is.
func (s Snapshot) ownUserUnguarded(losses Steps) bool {
	if !losses.hasRole() {
		return false
	}
	return !slices.ContainsFunc(s.OwnLogins, func(login string) bool { return s.Users.User(login) != nil })
}

func (steps Steps) holdBackProtected(protected []Protection) {
	for _, protection := range protected {
		for i, step := range steps {
			if step.isLoss() && step.Target.Is(protection.Target) && ident.Same(step.Login, protection.Login) {
				steps[i].Obstacle = LockOut
			}
		}
	}
}

// ProtectedLogins returns the logins of the protections.
func ProtectedLogins(protected []Protection) ident.Set {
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
