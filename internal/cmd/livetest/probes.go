package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

const noCase = "no such case here"

func (s *suite) readEnvironment(ctx context.Context) error {
	version, err := s.cliVersion(ctx)
	if err != nil {
		return err
	}
	s.found("CLI", version)
	users, err := bounded(ctx, s.client.Users)
	if err != nil {
		return err
	}
	for i, login := range []*string{&s.first, &s.second} {
		user := users.User(*login)
		if !user.HasPredefinedRole() {
			return fmt.Errorf("login %d of EPM_TEST_LOGINS holds no predefined role, or does not exist. Nothing was written", i+1)
		}
		*login = user.Login
	}
	listed, err := bounded(ctx, s.client.Groups)
	if err != nil {
		return err
	}
	twice := slices.ContainsFunc(slices.Collect(users.WithRoles()), func(user *directory.User) bool {
		return slices.ContainsFunc(user.HeldRoles, func(g directory.HeldRole) bool { return !g.Direct() && slices.Contains(user.DirectRoles(), g.Role) })
	})
	groups, roleless, twins := directory.New(listed...), false, false
	for _, group := range listed {
		twins = twins || groups.Group(group.Name).Type != group.Type
		roleless = roleless || group.Is(directory.TypeEPM) && slices.ContainsFunc(group.Members, func(login string) bool { return !users.User(login).HasPredefinedRole() })
	}
	s.found("A role held directly and through a group", choose(twice, "shows twice", "shows once, or "+noCase))
	s.found("Members without a predefined role", choose(roleless, "are listed", "are not listed, or "+noCase))
	s.found("An IDCS group with an EPM group's name", choose(twins, "is listed", "is not listed, or "+noCase))
	return nil
}

func (s *suite) probe(ctx context.Context) error {
	for _, probe := range []func(context.Context) error{s.probeNewGroup, s.probeAdding, s.probeFilter, s.probeUpdate, s.probeRemoving, s.probeJobs} {
		if err := probe(ctx); err != nil {
			return err
		}
	}
	return nil
}

// outcome names what became of a call with one record.
func outcome(result epm.CallResult, err error) (string, error) {
	if epm.KindOf(err) == epm.FailedStatus {
		return "fails the call", nil
	}
	return choose(result.Counts.Failed > 0, "is a failed record", "succeeds"), err
}

func (s *suite) ask(ctx context.Context, question string, call func(context.Context) (epm.CallResult, error)) error {
	answer, err := outcome(bounded(ctx, call))
	if err == nil {
		s.found(question, answer)
	}
	return err
}

func (s *suite) probeNewGroup(ctx context.Context) error {
	s.group = s.newGroupName()
	add := func(ctx context.Context) (epm.CallResult, error) { return s.client.AddGroup(ctx, s.group, description) }
	if result, err := bounded(ctx, add); err != nil || result.Counts.Failed > 0 && !result.Repeated {
		return cmp.Or(err, errors.New("EPM refused to make a group"))
	}
	if _, err := s.awaitMembers(ctx, s.group); err != nil {
		return err
	}
	s.found("An empty group's `members`", s.tap.membersOf(s.group))
	return s.ask(ctx, "Adding a group whose name is taken", add)
}

func (s *suite) probeAdding(ctx context.Context) (err error) {
	if s.lag, err = s.fill(ctx, s.group); err != nil {
		return err
	}
	s.patience = 2*s.lag + 15*time.Second
	s.found("A read shows a write", choose(s.lag < time.Millisecond, "at once", fmt.Sprintf("after about %.1f s", s.lag.Seconds())))
	group, err := s.read(ctx, s.group)
	if err != nil {
		return err
	}
	s.found("A member's `email`", choose(group != nil && strings.Join(group.Emails, "") != "", "is filled in", "is empty"))
	return s.ask(ctx, "Adding a member again", func(ctx context.Context) (epm.CallResult, error) { return s.add(ctx, s.group, s.first) })
}

func (s *suite) probeFilter(ctx context.Context) error {
	var matches [3]bool
	var noMatch string
	for i, filter := range []string{strings.ToUpper(s.group), s.group[:len(s.group)-1], randomName()} {
		groups, err := bounded(ctx, func(ctx context.Context) ([]*directory.Group, error) { return s.client.GroupsNamed(ctx, filter) })
		switch matches[i] = directory.New(groups...).Group(s.group) != nil; {
		case err == nil:
			noMatch = choose(len(groups) == 0, "an empty list", "other groups")
		case epm.IsDenial(err):
			noMatch = "a refusal"
		case epm.KindOf(err) == epm.Malformed:
			noMatch = "no list"
		default:
			return err
		}
	}
	s.found("`groupname` matches", choose(matches[1], "a part of the name", "the whole name")+choose(matches[0], ", in any case", ", in its own case"))
	s.found("A filter that matches nothing gives", noMatch)
	return nil
}

// probeUpdate leaves the first login out of an update, and marks the description
// to see when that shows.
func (s *suite) probeUpdate(ctx context.Context) error {
	group, err := s.read(ctx, s.group)
	if err != nil || group == nil {
		return cmp.Or(err, errors.New("the test's group is gone"))
	}
	update := &directory.Group{Name: group.Name, Identity: group.Identity, Description: description + " (updated)", Members: []string{s.second}}
	if result, err := bounded(ctx, func(ctx context.Context) (epm.CallResult, error) { return s.client.UpdateGroup(ctx, update) }); err != nil || result.Counts.Failed > 0 {
		return cmp.Or(err, errors.New("EPM refused to update a group"))
	}
	if _, err = await(ctx, s.patience, "a new description", func() (_ bool, err error) {
		group, err = s.read(ctx, s.group)
		return group != nil && group.Description == update.Description, err
	}); err != nil {
		return err
	}
	s.found("An update's `members`", choose(ident.NewSet(group.Members).Has(s.first), "are added to the old ones", "replace the old ones"))
	return nil
}

func (s *suite) probeRemoving(ctx context.Context) error {
	remove := func(ctx context.Context) (epm.CallResult, error) {
		return s.client.RemoveMembers(ctx, s.group, []string{s.first})
	}
	if _, err := outcome(bounded(ctx, remove)); err != nil {
		return err
	}
	if _, err := s.awaitMembers(ctx, s.group, s.second); err != nil {
		return fmt.Errorf("a removal did not take: %w", err)
	}
	return s.ask(ctx, "Removing a non-member", remove)
}

func (s *suite) probeJobs(ctx context.Context) error {
	nobody, start := randomName()+",x", time.Now()
	result, err := s.runJob(ctx, s.group, nobody)
	if err != nil {
		return err
	}
	reply := s.tap.last()
	s.found("A v1 job of one record takes", fmt.Sprintf("%.1f s, with its upload", time.Since(start).Seconds()))
	s.found("A submission answers with", choose(result.JobID == "", "the result", "a job to poll"))
	s.found("The status when every record fails", reply.Status.String())
	s.found("The job's counts are", choose(strings.Contains(string(reply.Details), "Processed"), "in English", "not in English"))
	quotes := "not known, since no failed record was listed"
	if len(result.Failures) > 0 {
		quotes = choose(ident.Same(result.Failures[0].Login, nobody), "read as CSV", "not read as CSV")
	}
	s.found("Quotes in the file are", quotes)

	result, err = s.runJob(ctx, randomName(), nobody)
	switch {
	case err == nil:
		s.found("An unknown group fails", "its records")
	case epm.KindOf(err) == epm.FailedStatus:
		s.found("An unknown group fails", choose(result.JobID == "", "the submission", "the job"))
	default:
		return err
	}
	return nil
}
