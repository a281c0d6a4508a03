package epmsim

import "net/http"

type v2Request struct {
	Group string `json:"groupname"`
	Users []struct {
		Login string `json:"userlogin"`
	} `json:"users"`
}

type v2FailedItem struct {
	Login string `json:"userlogin"`
	v2Error
}

type v2Result struct {
	Processed int            `json:"processed"`
	Succeeded int            `json:"succeeded"`
	Failed    int            `json:"failed"`
	Items     []v2FailedItem `json:"faileditems"`
}

func (s *Sim) removeV2(w http.ResponseWriter, r *http.Request, body []byte) {
	request, ok := decodeStrictly[v2Request](body)
	if !ok || len(request.Users) == 0 {
		s.refuseV2(w, r, "SIM-REQUEST", "The body must hold groupname and users, and nothing else.")
		return
	}
	if s.tooBusy() {
		s.refuseV2(w, r, "SIM-BUSY", busyMessage)
		return
	}
	spec := Job{Group: request.Group}
	for _, user := range request.Users {
		spec.Logins = append(spec.Logins, user.Login)
	}
	j := s.startJob(spec)
	s.await(j)
	if j.refusal != "" {
		s.refuseV2(w, r, "EPMCSS-21022", j.refusal)
		return
	}
	result := v2Result{Processed: j.processed, Succeeded: j.processed - len(j.failures), Failed: len(j.failures)}
	for _, f := range s.listedFailures(j) {
		result.Items = append(result.Items, v2FailedItem{f.login, v2Error{"SIM-RECORD", f.reason}})
	}
	writeV2(s, w, r, s.statusOf(j), result)
}
