package epmsim

import (
	"fmt"
	"net/http"
	"strings"
	"time"
)

// FailedSignIns counts the wrong passwords so far. Each would bring a real
// account nearer to being locked.
func (s *Sim) FailedSignIns() int {
	defer s.lock()()
	return s.failedSignIns
}

func (s *Sim) authorize(w http.ResponseWriter, r *http.Request, anyRoleOf ...string) bool {
	user, ok := s.authenticate(w, r)
	return ok && s.admit(w, r, user, s.holds(fold(user.Login), anyRoleOf...))
}

// authorizeRoleCall comes after the body is read, since the role decides who may call.
func (s *Sim) authorizeRoleCall(w http.ResponseWriter, r *http.Request, predefined bool) bool {
	if _, _, hasPassword := r.BasicAuth(); !hasPassword && s.quirks.RoleCallsNeedPassword {
		http.Error(w, "Unauthorized", http.StatusUnauthorized)
		return false
	}
	if !predefined {
		return s.authorize(w, r, AccessControlManage)
	}
	user, ok := s.authenticate(w, r)
	return ok && s.admit(w, r, user, user.DomainAdministrator)
}

// admit lets in a Service Administrator, or an entitled user with any predefined role.
func (s *Sim) admit(w http.ResponseWriter, r *http.Request, user User, entitled bool) bool {
	switch key := fold(user.Login); {
	case s.holds(key, ServiceAdministrator), entitled && s.hasPredefinedRole(key):
		return true
	case s.quirks.RoleRefusalInBody:
		s.refuseV2(w, r, "SIM-ROLE", "You are not authorized to perform this action.")
	default:
		http.Error(w, "Forbidden", http.StatusForbidden)
	}
	return false
}

func (s *Sim) authenticate(w http.ResponseWriter, r *http.Request) (User, bool) {
	if bearer, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok {
		switch token := s.accessTokens[bearer]; {
		case !time.Now().Before(token.expires):
			rejectToken(w, "Token Expired")
		case token.wrongAudience:
			rejectToken(w, "Token Audience")
		default:
			return s.users[fold(token.login)], true
		}
		return User{}, false
	}
	login, password, _ := r.BasicAuth()
	if user := s.users[fold(login)]; user.Password != "" && user.Password == password {
		return user, true
	}
	s.failedSignIns++
	if s.quirks.SignInPage {
		WebPage(w, r)
	} else {
		http.Error(w, "Unauthorized", http.StatusUnauthorized)
	}
	return User{}, false
}

func rejectToken(w http.ResponseWriter, description string) {
	w.Header().Set("WWW-Authenticate", fmt.Sprintf(`Bearer error="invalid_token", error_description=%q`, description))
	w.WriteHeader(http.StatusUnauthorized)
}
