package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const (
	baselineAgent    = "baseline"
	baselineInterval = 3 * time.Second
)

// baseline is the documented sequence as a script runs it: one group after
// another, polling at a fixed interval. It returns how long that took.
func (b *bench) baseline(ctx context.Context, groups, logins []string) (time.Duration, error) {
	start := time.Now()
	for _, group := range groups {
		if err := b.scriptedRemoval(ctx, group, logins); err != nil {
			return 0, err
		}
	}
	return time.Since(start), nil
}

func (b *bench) scriptedRemoval(ctx context.Context, group string, logins []string) error {
	file := b.url + "/interop/rest/11.1.2.3.600/applicationsnapshots/baseline.csv"
	if _, err := call(ctx, http.MethodPost, file+"/contents", "application/octet-stream", "User Login\n"+strings.Join(logins, "\n")); err != nil {
		return err
	}
	form := url.Values{"jobtype": {"REMOVE_USERS_FROM_GROUP"}, "filename": {"baseline.csv"}, "groupname": {group}}
	job, err := call(ctx, http.MethodPut, b.url+"/interop/rest/security/v1/groups", "application/x-www-form-urlencoded", form.Encode())
	for latest := job; err == nil && latest.Status == -1; {
		time.Sleep(baselineInterval)
		latest, err = call(ctx, http.MethodGet, job.Links[1].Href, "", "")
	}
	if err != nil {
		return err
	}
	_, err = call(ctx, http.MethodDelete, file, "", "")
	return err
}

type scriptReply struct {
	Status int
	Links  []struct{ Href string }
}

func call(ctx context.Context, method, address, mediaType, body string) (reply scriptReply, err error) {
	req, err := http.NewRequestWithContext(ctx, method, address, strings.NewReader(body))
	if err != nil {
		return reply, err
	}
	req.SetBasicAuth(epmsim.SampleUsername, epmsim.SamplePassword)
	req.Header.Set("Content-Type", mediaType)
	req.Header.Set("User-Agent", baselineAgent)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return reply, err
	}
	defer resp.Body.Close()
	if err = json.NewDecoder(resp.Body).Decode(&reply); err == nil && reply.Status > 0 {
		err = fmt.Errorf("baseline: %s %s has status %d", method, address, reply.Status)
	}
	return reply, err
}
