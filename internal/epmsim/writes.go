package epmsim

import (
	"cmp"
	"net/http"
	"slices"
)

type userRef struct {
	Login string `json:"userlogin"`
}

type writeRequest struct {
	Group string    `json:"groupname,omitempty"`
	Role  string    `json:"rolename,omitempty"`
	Users []userRef `json:"users"`
}

type v2FailedItem struct {
	Login string `json:"userlogin,omitempty"`
	Group string `json:"groupname,omitempty"`
	v2Error
}

type v2Result struct {
	Processed int            `json:"processed"`
	Succeeded int            `json:"succeeded"`
	Failed    int            `json:"failed"`
	Items     []v2FailedItem `json:"faileditems"`
}

// noSuchTarget is each write's code for a group or role that does not exist.
var noSuchTarget = map[Call]string{RemoveV2: "EPMCSS-21022", AddUsers: "EPMCSS-21021", Assign: "EPMCSS-21000", Unassign: "EPMCSS-21008"}

// write serves a synchronous call that gives or takes a group or a role.
func (s *Sim) write(call Call) func(http.ResponseWriter, *http.Request, []byte) {
	return func(w http.ResponseWriter, r *http.Request, body []byte) {
		request, ok := decodeStrictly[writeRequest](body)
		if !ok || len(request.Users) == 0 || (request.Role != "") != call.isRoleCall() || (request.Group != "") == call.isRoleCall() {
			s.refuseV2(w, r, "SIM-REQUEST", "The body must hold users and the call's groupname or rolename, and nothing else.")
			return
		}
		if call.isRoleCall() && !s.authorizeRoleCall(w, r, slices.ContainsFunc(predefinedRoles, func(name string) bool { return fold(name) == fold(request.Role) })) {
			return
		}
		if s.tooBusy() {
			s.refuseV2(w, r, "SIM-BUSY", busyMessage)
			return
		}
		spec := Job{Call: call, Target: cmp.Or(request.Group, request.Role)}
		for _, user := range request.Users {
			spec.Logins = append(spec.Logins, user.Login)
		}
		j := s.startJob(spec)
		s.await(j)
		if j.refusal != "" {
			s.refuseV2(w, r, noSuchTarget[call], j.refusal)
			return
		}
		result := v2Result{Processed: j.processed, Succeeded: j.processed - len(j.failures), Failed: len(j.failures)}
		for _, f := range s.listedFailures(j) {
			result.Items = append(result.Items, v2FailedItem{Login: f.login, v2Error: v2Error{"SIM-RECORD", f.reason}})
		}
		writeV2(s, w, r, s.statusOf(j), result)
	}
}
