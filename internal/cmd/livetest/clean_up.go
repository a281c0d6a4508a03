package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/directory"
)

// Each deletion gets this long, so that one that hangs spares the others.
const deleteTimeout = 30 * time.Second

// cleanUp names whatever may be left.
func (s *suite) cleanUp(ctx context.Context) error {
	if len(s.groups) == 0 {
		return nil
	}
	fmt.Fprintln(s.out, "Deleting what the test made…")
	var left []string
	for _, name := range s.deleteGroups(ctx) {
		left = append(left, "the group "+name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.files)) {
		ctx, cancel := context.WithTimeout(ctx, deleteTimeout)
		if s.client.DeleteFile(ctx, name, s.files[name]) != nil {
			left = append(left, "the file "+name)
		}
		cancel()
	}
	if len(left) > 0 {
		return fmt.Errorf("could not delete these; delete them in Access Control and Migration, if they are there:\n  %s", strings.Join(left, "\n  "))
	}
	return nil
}

// deleteGroups sends every name, since a read may lag, and believes a read over
// EPM's word if one can be had.
func (s *suite) deleteGroups(ctx context.Context) (left []string) {
	remove := func(name string) (gone bool) {
		ctx, cancel := context.WithTimeout(ctx, deleteTimeout)
		defer cancel()
		result, err := s.client.RemoveGroup(ctx, name)
		return err == nil && result.Counts.Succeeded > 0
	}
	left = slices.DeleteFunc(slices.Clone(s.groups), remove)
	_, _ = await(ctx, 2*s.lag+2*time.Second, "the groups gone", func() (bool, error) { // left says what matters.
		ctx, cancel := context.WithTimeout(ctx, deleteTimeout)
		defer cancel()
		listed, err := s.client.Groups(ctx)
		if err != nil {
			return false, err
		}
		groups := directory.New(listed...)
		left = slices.DeleteFunc(slices.Clone(s.groups), func(name string) bool { return groups.Group(name) == nil })
		for _, name := range left {
			remove(name) // An interrupted create may have arrived after the first try.
		}
		return len(left) == 0, nil
	})
	return left
}
