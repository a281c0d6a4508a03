package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
)

// tap keeps EPM's last reply about access, since the client hides the shapes that
// the suite asks about. The suite makes one call at a time.
type tap struct {
	next http.RoundTripper
	body bytes.Buffer
}

func (t *tap) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := t.next.RoundTrip(req)
	if err == nil && strings.Contains(req.URL.Path, "/rest/security/") {
		t.body.Reset()
		resp.Body = struct {
			io.Reader
			io.Closer
		}{io.TeeReader(resp.Body, &t.body), resp.Body}
	}
	return resp, err
}

type tapped struct {
	Status  json.Number
	Details json.RawMessage
}

func (t *tap) last() (reply tapped) {
	_ = json.Unmarshal(t.body.Bytes(), &reply) // The client has judged it already.
	return reply
}

// membersOf describes the "members" of a group in the last list.
func (t *tap) membersOf(name string) string {
	var groups []struct {
		Groupname string
		Members   json.RawMessage
	}
	_ = json.Unmarshal(t.last().Details, &groups) // Likewise.
	for _, group := range groups {
		if group.Groupname == name && len(group.Members) > 0 {
			return map[byte]string{'n': "null", '[': "[]", '{': "an object"}[group.Members[0]]
		}
	}
	return "absent"
}
