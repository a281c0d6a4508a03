package epmsim

import (
	"encoding/json"
	"net/http"
	"strconv"
)

const inProgress = -1

type link struct {
	Rel    string `json:"rel,omitempty"`
	Action string `json:"action"`
	Href   string `json:"href"`
}

type v1Link struct {
	link
	Data *jobData `json:"data"`
}

type jobData struct {
	JobType string `json:"jobType"`
	File    string `json:"filename"`
	Group   string `json:"groupName"`
}

type v1Item struct {
	UserName string `json:"UserName"`
	Details  string `json:"Error_Details"`
}

type v1Reply struct {
	Status  json.RawMessage `json:"status"`
	Details *string         `json:"details"`
	Items   []v1Item        `json:"items"`
	Links   []v1Link        `json:"links"`
}

type v2Error struct {
	Code    string `json:"errorcode"`
	Message string `json:"errormessage"`
}

type v2Reply[Details any] struct {
	Status  json.RawMessage `json:"status"`
	Error   *v2Error        `json:"error"`
	Links   link            `json:"links"`
	Details Details         `json:"details"`
}

func selfLink(r *http.Request) link {
	return link{Rel: "self", Action: r.Method, Href: origin(r) + r.URL.EscapedPath()}
}

func origin(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

func (s *Sim) writeV1(w http.ResponseWriter, r *http.Request, status int, details string, items []v1Item) {
	reply := v1Reply{Status: s.statusJSON(status), Items: items, Links: []v1Link{{link: selfLink(r)}}}
	if details != "" {
		reply.Details = &details
	}
	writeJSON(w, s.httpStatus(status), reply)
}

func writeV2[Details any](s *Sim, w http.ResponseWriter, r *http.Request, status int, details Details) {
	writeJSON(w, s.httpStatus(status), v2Reply[Details]{Status: s.statusJSON(status), Links: selfLink(r), Details: details})
}

func (s *Sim) refuseV2(w http.ResponseWriter, r *http.Request, code, message string) {
	writeJSON(w, s.httpStatus(1), v2Reply[*struct{}]{Status: s.statusJSON(1), Links: selfLink(r), Error: &v2Error{code, message}})
}

func (s *Sim) statusJSON(status int) json.RawMessage {
	if s.quirks.StatusAsString {
		return json.RawMessage(strconv.Quote(strconv.Itoa(status)))
	}
	return json.RawMessage(strconv.Itoa(status))
}

func (s *Sim) httpStatus(status int) int {
	if status > 0 && s.quirks.FailureAsHTTP400 {
		return http.StatusBadRequest
	}
	return http.StatusOK
}

func writeJSON[T any](w http.ResponseWriter, code int, body T) {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(body)
}
