package epmsim

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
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
)

// Request is one entry of the request log.
type Request struct {
	Call      Call
	At        time.Time
	UserAgent string
}

const (
	formType = "application/x-www-form-urlencoded"
	jsonType = "application/json"
)

type route struct {
	call      Call
	mediaType string
	anyRoleOf Roles
	// serve runs with the simulator locked.
	serve func(w http.ResponseWriter, r *http.Request, body []byte)
}

func (s *Sim) newRoutes() *http.ServeMux {
	const (
		file     = "/interop/rest/11.1.2.3.600/applicationsnapshots/{name}"
		security = "/interop/rest/security"
	)
	mux := http.NewServeMux()
	for pattern, rt := range map[string]route{
		"POST " + file + "/contents":                          {Upload, "application/octet-stream", MigrationsAdminister, s.upload},
		"DELETE " + file:                                      {Delete, "", MigrationsAdminister, s.deleteFile},
		"PUT " + security + "/v1/groups":                      {Submit, formType, AccessControlManage, s.submit},
		"GET " + security + "/v1/jobs/{id}":                   {Poll, "", AccessControlManage, s.poll},
		"PUT " + security + "/v2/groups/removeusersfromgroup": {RemoveV2, jsonType, AccessControlManage, s.removeV2},
		"POST " + security + "/v1/groups/list":                {ListAll, jsonType, AccessControlView | AccessControlManage, s.list},
		"POST " + TokenPath:                                   {Token, formType, 0, s.token},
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
		s.act(reply, r, rt, body)
	}
	if fault.Reply != nil {
		fault.Reply(w, r)
		return
	}
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	_, _ = reply.Body.WriteTo(w)
}

func (s *Sim) act(w http.ResponseWriter, r *http.Request, rt route, body []byte) {
	defer s.lock()()
	if rt.call != Token && !s.authorize(w, r, rt.anyRoleOf) {
		return
	}
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != rt.mediaType {
		http.Error(w, "Unsupported Media Type", http.StatusUnsupportedMediaType)
		return
	}
	rt.serve(w, r, body)
}

func (s *Sim) record(call Call, r *http.Request) Fault {
	defer s.lock()()
	s.requests = append(s.requests, Request{Call: call, At: time.Now(), UserAgent: r.UserAgent()})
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
