package epmsim

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
)

func (s *Sim) submit(w http.ResponseWriter, r *http.Request, body []byte) {
	form, err := url.ParseQuery(string(body))
	groupName, file := form.Get("groupname"), form.Get("filename")
	switch {
	case err != nil || len(form) != 3 || form.Get("jobtype") != "REMOVE_USERS_FROM_GROUP" || groupName == "" || file == "":
		s.writeV1(w, r, 1, "The form must hold jobtype, filename and groupname, and nothing else.", nil)
	case s.tooBusy():
		s.writeV1(w, r, 1, busyMessage, nil)
	case s.quirks.UnknownGroupFailsAtSubmit && s.targetRefusal(Submit, groupName) != "":
		s.writeV1(w, r, 1, s.targetRefusal(Submit, groupName), nil)
	case s.quirks.FinalStatusAtOnce:
		j := s.startJob(Job{Call: Submit, Target: groupName, File: file})
		s.await(j)
		s.writeResult(w, r, j)
	default:
		j := s.startJob(Job{Call: Submit, Target: groupName, File: file})
		href := cmp.Or(s.quirks.JobLinkOrigin, origin(r)) + "/interop/rest/security/v1/jobs/" + j.ID
		self := v1Link{selfLink(r), &jobData{"REST_REMOVE_USERS_FROM_GROUP", file, groupName}}
		status := v1Link{link: link{Rel: "Job Status", Action: http.MethodGet, Href: href}}
		writeJSON(w, http.StatusOK, v1Reply{Status: s.statusJSON(inProgress), Links: []v1Link{self, status}})
	}
}

func (s *Sim) poll(w http.ResponseWriter, r *http.Request, _ []byte) {
	i := slices.IndexFunc(s.jobs, func(j *job) bool { return j.ID == r.PathValue("id") })
	switch {
	case i < 0 || s.jobs[i].forgotten:
		http.NotFound(w, r)
	case !s.jobs[i].ended:
		s.writeV1(w, r, inProgress, "", nil)
	default:
		s.writeResult(w, r, s.jobs[i])
	}
}

func (s *Sim) writeResult(w http.ResponseWriter, r *http.Request, j *job) {
	if j.refusal != "" {
		s.writeV1(w, r, 1, j.refusal, nil)
		return
	}
	format := "Processed - %d, Succeeded - %d, Failed - %d."
	if s.quirks.TranslatedDetails {
		format = "Échecs : %[3]d sur %[1]d, réussites : %[2]d."
	}
	var items []v1Item
	for _, f := range s.listedFailures(j) {
		items = append(items, v1Item{f.login, f.reason})
	}
	s.writeV1(w, r, s.statusOf(j), fmt.Sprintf(format, j.processed, j.processed-len(j.failures), len(j.failures)), items)
}
