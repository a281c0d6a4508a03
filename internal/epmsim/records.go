package epmsim

import (
	"fmt"
	"time"
)

type record struct{ target, login string }

// RefuseRecords makes every write to a group or role fail for one login, or
// stops doing so.
func (s *Sim) RefuseRecords(target, login string, refuse bool) {
	defer s.lock()()
	s.refused[record{fold(target), fold(login)}] = refuse
}

// carryOut does one record of a job, or says why not.
func (s *Sim) carryOut(j *job, login string) (reason string) {
	key, giving := fold(login), j.Call == AddUsers || j.Call == Assign
	user, exists := s.users[key]
	holders, needsRole := s.holdersFor(j)
	switch {
	case !exists:
		return fmt.Sprintf("User %s is not found. Verify that the user exists.", login)
	case s.refused[record{fold(j.Target), key}]:
		return fmt.Sprintf("User %s cannot be changed now.", login)
	case needsRole && (!s.hasPredefinedRole(key) || j.End.Sub(s.joinedAt[key]) < s.quirks.RoleLag):
		return fmt.Sprintf("User %s has no predefined role.", login)
	case holders.now[key] == giving:
		return s.needlessRecord(j.Call, login)
	case user.Sticky:
		return ""
	}
	hadRole := s.hasPredefinedRole(key)
	holders.write(key, giving, j.End)
	s.changes = append(s.changes, Change{Call: j.Call, Target: j.Target, Login: login, JobID: j.ID})
	if hasRole := s.hasPredefinedRole(key); hasRole && !hadRole {
		s.joinedAt[key] = j.End
	} else if hadRole && !hasRole && s.quirks.MembershipsEndWithRole {
		s.leaveGroups(key, j.End)
	}
	return ""
}

// holdersFor also says whether the job's users must hold a predefined role.
func (s *Sim) holdersFor(j *job) (holders *lagged[bool], needsRole bool) {
	if !j.Call.isRoleCall() {
		return s.group(j.Target).members, true
	}
	r := s.role(j.Target)
	return r.holders, j.Call == Assign && !r.predefined()
}

func (s *Sim) needlessRecord(call Call, login string) (reason string) {
	switch {
	case call == AddUsers && s.quirks.MemberAgainFails:
		return fmt.Sprintf("User %s is in the group already.", login)
	case call == Assign && s.quirks.HeldRoleFails:
		return fmt.Sprintf("User %s has the role already.", login)
	case call == Unassign && s.quirks.UnheldRoleFails:
		return fmt.Sprintf("User %s is not assigned the role.", login)
	case (call == Submit || call == RemoveV2) && s.quirks.NonMemberFails:
		return fmt.Sprintf("User %s is not in the group.", login)
	}
	return ""
}

func (s *Sim) leaveGroups(key string, at time.Time) {
	for _, g := range s.groups.now {
		if g.kind == epmType && g.members.now[key] {
			g.members.write(key, false, at)
		}
	}
}
