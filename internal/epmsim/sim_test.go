package epmsim_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const (
	file     = "/interop/rest/11.1.2.3.600/applicationsnapshots/leavers.csv"
	security = "/interop/rest/security"
	v2       = security + "/v2/groups/removeusersfromgroup"
	octets   = "application/octet-stream"
	form     = "application/x-www-form-urlencoded"
	jsonType = "application/json"
	job      = "jobtype=REMOVE_USERS_FROM_GROUP&filename=leavers.csv&groupname=Finance+Planners"
)

type exchange struct {
	method, path, mediaType, body string
	wantCode                      int
	wantText                      string
}

func (e exchange) check(t *testing.T, sim *epmsim.Sim) {
	t.Helper()
	request := httptest.NewRequestWithContext(t.Context(), e.method, e.path, strings.NewReader(e.body))
	request.Header.Set("Content-Type", e.mediaType)
	request.SetBasicAuth(epmsim.SampleUsername, epmsim.SamplePassword)
	reply := httptest.NewRecorder()
	sim.ServeHTTP(reply, request)
	if reply.Code != e.wantCode || !strings.Contains(reply.Body.String(), e.wantText) {
		t.Errorf("%s %s %s: got %d %s, want %d with %s", e.method, e.path, e.body, reply.Code, reply.Body, e.wantCode, e.wantText)
	}
}

func TestJobFollowsTheDocumentedExchange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sim := epmsim.NewSample()
		exchange{"POST", file + "/contents", octets, "User Login\nJDOE\nghost\n", 200, `"status":0`}.check(t, sim)
		exchange{"PUT", security + "/v1/groups", form, job, 200, `"rel":"Job Status"`}.check(t, sim)
		exchange{"GET", security + "/v1/jobs/4711", "", "", 200, `"status":-1`}.check(t, sim)
		time.Sleep(time.Second)
		exchange{"GET", security + "/v1/jobs/4711", "", "", 200,
			`"status":0,"details":"Processed - 2, Succeeded - 1, Failed - 1.","items":[{"UserName":"ghost"`}.check(t, sim)
		if got := sim.Members("Finance Planners"); !slices.Equal(got, []string{"asmith", "john.doe@example.com", "mlee"}) {
			t.Errorf("members = %q", got)
		}
	})
}

func TestJobFailsIfItsFileIsDeletedEarly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sim := epmsim.NewSample()
		exchange{"POST", file + "/contents", octets, "User Login\njdoe\n", 200, `"status":0`}.check(t, sim)
		exchange{"PUT", security + "/v1/groups", form, job, 200, `"status":-1`}.check(t, sim)
		exchange{"DELETE", file, "", "", 200, `"status":0`}.check(t, sim)
		time.Sleep(time.Second)
		exchange{"GET", security + "/v1/jobs/4711", "", "", 200, "leavers.csv is not found"}.check(t, sim)
	})
}

func TestCarelessRequestsAreRefused(t *testing.T) {
	sim := epmsim.NewSample()
	for _, e := range []exchange{
		{"DELETE", file, "", "", 200, `"status":8`},
		{"POST", file + "/contents", "text/csv", "", http.StatusUnsupportedMediaType, ""},
		{"POST", file + "/contents", octets, "", 200, `"status":0`},
		{"POST", file + "/contents", octets, "", 200, "already exists"},
		{"POST", security + "/v1/groups", form, job, http.StatusMethodNotAllowed, ""},
		{"PUT", security + "/v1/groups", form, strings.Replace(job, "groupname", "groupName", 1), 200, `"status":1`},
		{"PUT", security + "/v1/groups", form, job + "&A+(EU)", 200, `"status":1`},
		{"PUT", v2, jsonType, `{"groupName":"EU Analysts","users":[{"userlogin":"mlee"}]}`, 200, `"status":1`},
		{"POST", security + "/v1/groups/list", jsonType, `{"member":true}`, 200, `"status":1`},
		{"POST", epmsim.TokenPath, form, "grant_type=client_credentials", http.StatusUnauthorized, "invalid_client"},
	} {
		e.check(t, sim)
	}
	if len(sim.Jobs()) != 0 {
		t.Errorf("jobs = %v", sim.Jobs())
	}
}

func TestCallsNeedAPasswordAndARole(t *testing.T) {
	for want, user := range map[int]epmsim.User{
		http.StatusUnauthorized: {Password: "another", Roles: []string{epmsim.ServiceAdministrator}},
		http.StatusForbidden:    {Password: epmsim.SamplePassword, Roles: []string{epmsim.AccessControlView}},
		http.StatusOK:           {Password: epmsim.SamplePassword, Roles: []string{epmsim.AccessControlView, epmsim.Viewer}},
	} {
		sim := epmsim.NewSample()
		user.Login = epmsim.SampleUsername
		sim.SetUser(user)
		exchange{"POST", security + "/v1/groups/list", jsonType, `{"members":true}`, want, ""}.check(t, sim)
	}
}

func TestOraclesSamplesAndPublicClientsAreServed(t *testing.T) {
	sim := epmsim.NewSample()
	sim.SetJobTime(0)
	sim.AddMember("Finance Planners", "josé")
	sim.SetGroup(epmsim.Group{Name: "Staff", Type: "IDCS", Roles: []string{epmsim.Viewer}})
	for _, e := range []exchange{
		{"POST", file + "/contents", octets, "User Login\r\njos\xe9\r\n", 200, `"status":0`},
		{"PUT", security + "/v1/groups", form, job, 200, `"data":{"jobType":"REST_REMOVE_USERS_FROM_GROUP","filename":"leavers.csv","groupName":"Finance Planners"}`},
		{"GET", security + "/v1/jobs/4711", jsonType, "", 200, "Succeeded - 1"},
		{"DELETE", file, jsonType, "", 200, `"status":0`},
		{"POST", security + "/v1/groups/list", jsonType, `{"type":["IDCS"],"members":false,"roles":true}`, 200,
			`"details":[{"groupname":"Staff","description":"","type":"IDCS","identity":"native://nvid=00000006?GROUP","roles":[{"rolename":"Viewer"}]},{"groupname":"All Staff"`},
	} {
		e.check(t, sim)
	}
	if slices.Contains(sim.Members("Finance Planners"), "josé") {
		t.Error("the ANSI file removed nobody")
	}
}

func TestGroupsAndGranularRolesNeedAPredefinedRole(t *testing.T) {
	sim := epmsim.NewSample()
	const joiner, report = `"users":[{"userlogin":"nbaker"}]}`, security + "/v2/report/roleassignmentreport/user"
	for _, e := range []exchange{
		{"PUT", security + "/v2/groups/adduserstogroup", jsonType, `{"groupname":"EU Analysts",` + joiner, 200, `"failed":1`},
		{"PUT", security + "/v2/role/assign/user", jsonType, `{"rolename":"Ad Hoc - Create",` + joiner, 200, `"failed":1`},
		{"PUT", security + "/v2/role/assign/user", jsonType, `{"rolename":"Pilot",` + joiner, 200, "EPMCSS-21000"},
		{"PUT", security + "/v2/role/assign/user", jsonType, `{"rolename":"viewer",` + joiner, 200, `"succeeded":1`},
		{"GET", report, "", "", 200, `"nbaker@example.com","roles":[{"rolename":"Viewer","roletype":"Application","grantedthroughgroup":""}]`},
		{"PUT", security + "/v2/groups/adduserstogroup", jsonType, `{"groupname":"EU Analysts",` + joiner, 200, `"succeeded":1`},
		{"PUT", security + "/v2/role/unassign/user", jsonType, `{"rolename":"Viewer",` + joiner, 200, `"succeeded":1`},
		{"PUT", v2, jsonType, `{"groupname":"EU Analysts",` + joiner, 200, `"failed":1`},
		{"POST", security + "/v2/groups/remove", jsonType, `{"groups":[{"groupname":"None"}]}`, 200, "EPMCSS-21125"},
	} {
		e.check(t, sim)
	}
}
