package epmsim

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"time"
)

// Call names a kind of request.
type Call string

// The calls that the simulator serves.
const (
	Upload   Call = "upload"
	Delete   Call = "delete"
	Submit   Call = "submit"
	Poll     Call = "poll"
	RemoveV2 Call = "remove-v2"
	ListAll  Call = "list-all"
	ListOne  Call = "list-one"
	Token    Call = "token"

	AddUsers    Call = "add-users"
	AddGroup    Call = "add-group"
	UpdateGroup Call = "update-group"
	RemoveGroup Call = "remove-group"
	Assign      Call = "assign"
	Unassign    Call = "unassign"
	RoleReport  Call = "role-report"
	ListRoles   Call = "list-roles"
)

// Writes are the calls that change groups, members or roles.
func Writes() []Call {
	return []Call{Submit, RemoveV2, AddUsers, AddGroup, UpdateGroup, RemoveGroup, Assign, Unassign}
}

func (c Call) isRoleCall() bool { return c == Assign || c == Unassign }

// Request is one entry of the request log.
type Request struct {
	Call      Call
	At        time.Time
	UserAgent string
	// Connection is the client's address.
	Connection     string
	AcceptEncoding string
}

const (
	formType = "application/x-www-form-urlencoded"
	jsonType = "application/json"
)

type route struct {
	call      Call
	mediaType string
	// anyRoleOf is nil where serve checks the caller itself.
	anyRoleOf []string
	// serve runs with the simulator locked.
	serve func(w http.ResponseWriter, r *http.Request, body []byte)
}

func (s *Sim) newRoutes() *http.ServeMux {
	const (
		file     = "/interop/rest/11.1.2.3.600/applicationsnapshots/{name}"
		security = "/interop/rest/security"
	)
	migrate, manage, view := []string{MigrationsAdminister}, []string{AccessControlManage}, []string{AccessControlView, AccessControlManage}
	mux := http.NewServeMux()
	for pattern, rt := range map[string]route{
		"POST " + file + "/contents":                               {Upload, "application/octet-stream", migrate, s.upload},
		"DELETE " + file:                                           {Delete, "", migrate, s.deleteFile},
		"PUT " + security + "/v1/groups":                           {Submit, formType, manage, s.submit},
		"GET " + security + "/v1/jobs/{id}":                        {Poll, "", manage, s.poll},
		"PUT " + security + "/v2/groups/removeusersfromgroup":      {RemoveV2, jsonType, manage, s.write(RemoveV2)},
		"PUT " + security + "/v2/groups/adduserstogroup":           {AddUsers, jsonType, manage, s.write(AddUsers)},
		"POST " + security + "/v1/groups/list":                     {ListAll, jsonType, view, s.list},
		"POST " + security + "/v2/groups/add":                      {AddGroup, jsonType, manage, editGroups(s, s.addGroup)},
		"PUT " + security + "/v1/groups/update":                    {UpdateGroup, jsonType, manage, editGroups(s, s.updateGroup)},
		"POST " + security + "/v2/groups/remove":                   {RemoveGroup, jsonType, manage, editGroups(s, s.removeGroup)},
		"PUT " + security + "/v2/role/assign/user":                 {Assign, jsonType, nil, s.write(Assign)},
		"PUT " + security + "/v2/role/unassign/user":               {Unassign, jsonType, nil, s.write(Unassign)},
		"GET " + security + "/v2/report/roleassignmentreport/user": {RoleReport, "", view, s.roleReport},
		"GET " + security + "/v2/role/getavailableroles":           {ListRoles, "", manage, s.listRoles},
		"POST " + TokenPath:                                        {Token, formType, nil, s.token},
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.handle(w, r, rt) })
	}
	return mux
}

func (s *Sim) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.routes.ServeHTTP(w, r) }

func (s *Sim) handle(w http.ResponseWriter, r *http.Request, rt route) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	if rt.call == ListAll && bytes.Contains(body, []byte(`"groupname"`)) {
		rt.call = ListOne
	}
	fault := s.record(rt.call, r)
	if fault.Before != nil {
		fault.Before()
	}
	// The reply is buffered, so that a slow reader never holds the lock.
	reply := httptest.NewRecorder()
	if fault.Reply == nil || fault.AfterActing {
		s.act(reply, r, rt, body, fault.Omit)
	}
	if fault.Reply != nil {
		fault.Reply(w, r)
		return
	}
	maps.Copy(w.Header(), reply.Header())
	var out io.Writer = w
	if s.compresses(r) {
		w.Header().Set("Content-Encoding", "gzip")
		compressor := gzip.NewWriter(w)
		defer compressor.Close()
		out = compressor
	}
	w.WriteHeader(reply.Code)
	_, _ = reply.Body.WriteTo(out)
}

func (s *Sim) compresses(r *http.Request) bool {
	defer s.lock()()
	return s.quirks.Compress && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip")
}

func (s *Sim) act(w http.ResponseWriter, r *http.Request, rt route, body []byte, omit string) {
	defer s.lock()()
	s.omitted = fold(omit)
	if rt.anyRoleOf != nil && !s.authorize(w, r, rt.anyRoleOf...) {
		return
	}
	// Oracle lists JSON as the media type of calls that have no body.
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != rt.mediaType && (rt.mediaType != "" || mediaType != jsonType) {
		http.Error(w, "Unsupported Media Type", http.StatusUnsupportedMediaType)
		return
	}
	rt.serve(w, r, body)
}

func (s *Sim) record(call Call, r *http.Request) Fault {
	defer s.lock()()
	s.requests = append(s.requests, Request{Call: call, At: time.Now(), UserAgent: r.UserAgent(), Connection: r.RemoteAddr, AcceptEncoding: r.Header.Get("Accept-Encoding")})
	return s.nextFault(call)
}

// Requests returns the logged requests of the given kinds, or all of them.
func (s *Sim) Requests(calls ...Call) []Request {
	defer s.lock()()
	return slices.DeleteFunc(slices.Clone(s.requests), func(r Request) bool {
		return len(calls) > 0 && !slices.Contains(calls, r.Call)
	})
}

// ClearRequests empties the request log.
func (s *Sim) ClearRequests() {
	defer s.lock()()
	s.requests = nil
}

// decodeStrictly also refuses a key in the wrong case, which encoding/json
// would let through: only the right spelling survives being encoded again.
func decodeStrictly[T any](body []byte) (request T, ok bool) {
	if json.Unmarshal(body, &request) != nil {
		return request, false
	}
	var sent, understood any
	again, err := json.Marshal(request)
	if err != nil || json.Unmarshal(body, &sent) != nil || json.Unmarshal(again, &understood) != nil {
		return request, false
	}
	return request, reflect.DeepEqual(sent, understood)
}
