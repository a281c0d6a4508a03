package main

import (
	"context"
	"errors"
	"fmt"
)

const description = "Made by the Terraform provider's live test, and safe to delete"

// steps runs each in turn, up to the first that fails.
func steps(all ...func() error) error {
	for _, step := range all {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (s *suite) removal(ctx context.Context, version string) error {
	w, err := s.newWorkspace(ctx, "EPM_API_VERSION="+version)
	if err != nil {
		return err
	}
	config := fmt.Sprintf(`
resource "epm_group_user_removal" "it" {
  group_name = %q
  logins     = [var.first, %[2]q]

  allow_unknown_logins = [%[2]q]
}
output "shows_the_failure" {
  value = epm_group_user_removal.it.failed_count > 0 || epm_group_user_removal.it.processed_count != 2
}`, s.group, randomName())
	fill := func() error {
		_, err := s.fill(ctx, s.group)
		return err
	}
	remove := func() error {
		return steps(
			func() error { return w.apply(ctx, config) },
			func() error {
				return s.wantMembers(ctx, s.group, "the listed login is out, and the other is in", s.second)
			})
	}
	return steps(
		fill, remove,
		func() error {
			shown, err := w.run(ctx, 0, "output", "-raw", "shows_the_failure")
			if err == nil && shown != "true" {
				err = errors.New("a login that does not exist was not shown as failed")
			}
			return err
		},
		fill,
		func() error { return w.plan(ctx, hasChanges, "a login that is added back shows in the plan") },
		remove,
		func() error { return s.removalWithATypo(ctx, w) })
}

// removalWithATypo cannot try a member who waits, since the test deactivates nobody.
func (s *suite) removalWithATypo(ctx context.Context, w workspace) error {
	config := func(logins string) string {
		return fmt.Sprintf(`
resource "epm_group_user_removal" "typo" {
  group_name             = %q
  logins                 = [%s]
  allow_inactive_members = true
}`, s.group, logins)
	}
	if _, err := s.fill(ctx, s.group); err != nil {
		return err
	}
	if err := w.Write("main.tf", config(fmt.Sprintf("var.first, %q", randomName()))); err != nil {
		return err
	}
	if _, err := w.run(ctx, 1, "apply", "-auto-approve"); err != nil {
		return fmt.Errorf("the provider promises that an unknown login fails the apply, but %w", err)
	}
	if err := s.wantMembers(ctx, s.group, "an unknown login holds up nobody else", s.second); err != nil {
		return err
	}
	return w.apply(ctx, config("var.first"))
}

func (s *suite) groupLife(ctx context.Context) error {
	w, err := s.newWorkspace(ctx)
	if err != nil {
		return err
	}
	born, renamed := s.newGroupName(), s.newGroupName()
	group := func(name string) string {
		return fmt.Sprintf("resource \"epm_group\" \"it\" {\n  name = %q\n  description = %q\n}\n", name, description)
	}
	members := func(kind string) string {
		return fmt.Sprintf("resource %q \"it\" {\n  group_name = epm_group.it.name\n  logins = [var.first]\n}\n", kind)
	}
	reach := func(config, name, promise string, logins ...string) func() error {
		return func() error {
			return steps(func() error { return w.apply(ctx, config) }, func() error { return s.wantMembers(ctx, name, promise, logins...) })
		}
	}
	return steps(
		func() error { return w.create(ctx, group(born), born) },
		reach(group(born)+members("epm_group_membership"), born, "the listed login is in the new group", s.first),
		func() error {
			_, err := s.fill(ctx, born)
			return err
		},
		reach(group(renamed)+members("epm_group_membership"), renamed, "both members survive a rename", s.first, s.second),
		reach(group(renamed), renamed, "destroying a plain membership removes only its own login", s.second),
		reach(group(renamed)+members("epm_group_membership_exclusive"), renamed, "an exclusive membership leaves only its own login", s.first),
		func() error { return w.apply(ctx, "") },
		func() error {
			left, err := s.read(ctx, renamed)
			if left != nil {
				err = errors.New("a green apply broke a promise: the destroyed group is gone")
			}
			return err
		})
}
