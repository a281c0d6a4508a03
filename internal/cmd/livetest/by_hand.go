package main

import (
	"context"
	"fmt"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

func bounded[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return call(ctx)
}

// read returns nil if there is no such group.
func (s *suite) read(ctx context.Context, name string) (*directory.Group, error) {
	groups, err := bounded(ctx, s.client.Groups)
	return directory.New(groups...).Group(name), err
}

func hasExactly(group *directory.Group, logins ...string) bool {
	return group != nil && len(group.Members) == len(logins) && len(ident.NewSet(logins).Among(group.Members)) == len(logins)
}

// awaitMembers is for the suite's own writes. The provider's must show at once.
func (s *suite) awaitMembers(ctx context.Context, name string, logins ...string) (time.Duration, error) {
	return await(ctx, s.patience, "the test's own write to "+name, func() (bool, error) {
		group, err := s.read(ctx, name)
		return hasExactly(group, logins...), err
	})
}

func (s *suite) wantMembers(ctx context.Context, name, promise string, logins ...string) error {
	group, err := s.read(ctx, name)
	if err == nil && !hasExactly(group, logins...) {
		err = fmt.Errorf("a green apply broke a promise: %s", promise)
	}
	return err
}

func (s *suite) add(ctx context.Context, name string, logins ...string) (epm.CallResult, error) {
	return bounded(ctx, func(ctx context.Context) (epm.CallResult, error) { return s.client.AddMembers(ctx, name, logins) })
}

// fill puts both logins in a group, and returns how long that took to show.
func (s *suite) fill(ctx context.Context, name string) (time.Duration, error) {
	for _, login := range []string{s.first, s.second} {
		if _, err := s.add(ctx, name, login); err != nil {
			return 0, err
		}
	}
	return s.awaitMembers(ctx, name, s.first, s.second)
}

// runJob is the v1 removal, whose leftover files it notes.
func (s *suite) runJob(ctx context.Context, name, login string) (epm.CallResult, error) {
	result, err := bounded(ctx, func(ctx context.Context) (epm.CallResult, error) {
		return s.client.RemoveUsers(ctx, name, []string{login})
	})
	if result.KeptFile != "" {
		s.files[result.KeptFile] = true
	}
	for _, file := range result.Undeleted {
		s.files[file.Name] = epm.KindOf(file.Err) == epm.FailedStatus
	}
	return result, err
}
