package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// usersValidator reports all mistakes in users in one diagnostic, by person.
type usersValidator struct{ undescribed }

func (usersValidator) ValidateMap(ctx context.Context, req validator.MapRequest, resp *validator.MapResponse) {
	entries := req.ConfigValue.Elements()
	if len(entries) > maxLogins {
		addMessages(&resp.Diagnostics, message.TooManyPeople(len(entries), maxLogins))
		return
	}
	unmanaged := map[string]ident.Set{}
	for _, kind := range []string{"users", "groups", "roles"} {
		var names types.List
		resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("unmanaged_"+kind), &names)...)
		unmanaged[kind] = ident.NewSet(knownStrings(names))
	}
	addMessages(&resp.Diagnostics, message.InvalidEntries(message.Users, peopleProblems(entries, unmanaged)))
}

// upcomingValidator checks only the form, since Terraform 1.8 validates with a plantimestamp() in the year 1.
type upcomingValidator struct{ undescribed }

func (upcomingValidator) ValidateMap(_ context.Context, req validator.MapRequest, resp *validator.MapResponse) {
	var problems []string
	moments := req.ConfigValue.Elements()
	spellings := map[time.Time]string{}
	for _, key := range slices.Sorted(maps.Keys(moments)) {
		var found []string
		at, err := parseTime(key)
		if err != nil {
			found = append(found, `the key is not a time in RFC 3339, such as "2027-02-26T00:00:00Z"`)
		} else if other, isRepeat := spellings[at.UTC()]; isRepeat {
			found = append(found, fmt.Sprintf("the key is the same moment as %q; join the two entries", other))
		} else {
			spellings[at.UTC()] = key
		}
		people, _ := moments[key].(types.Map)
		if people.IsNull() {
			found = append(found, "the entry is null; leave the moment out")
		}
		found = append(found, peopleProblems(people.Elements(), nil)...)
		for _, problem := range found {
			problems = append(problems, fmt.Sprintf("%.60q: %s", key, problem))
		}
	}
	addMessages(&resp.Diagnostics, message.InvalidEntries(message.Upcoming, problems))
}

// In peopleProblems, the unmanaged names are keyed by the end of their argument's name.
func peopleProblems(entries map[string]attr.Value, unmanaged map[string]ident.Set) []string {
	var problems []string
	spellings := make(map[string]string, len(entries))
	for _, login := range slices.Sorted(maps.Keys(entries)) {
		var found []string
		if err := ident.Check(login); err != nil {
			found = append(found, "the login "+err.Error())
		}
		if other, isRepeat := spellings[ident.Key(login)]; isRepeat {
			found = append(found, fmt.Sprintf("the login is the same person as %q; join the two entries", other))
		}
		spellings[ident.Key(login)] = login
		if unmanaged["users"].Has(login) {
			found = append(found, "the login is in unmanaged_users too")
		}
		entry, _ := entries[login].(types.Object)
		found = append(found, entryProblems(entry, unmanaged)...)
		for _, problem := range found {
			problems = append(problems, fmt.Sprintf("%q: %s", login, problem))
		}
	}
	return problems
}

func entryProblems(entry types.Object, unmanaged map[string]ident.Set) []string {
	if entry.IsNull() {
		return []string{"the entry is null; for someone who must have nothing, write { groups = [], roles = [] }"}
	}
	var problems []string
	lists := entry.Attributes()
	for _, kind := range []string{"groups", "roles"} {
		list, isKnown := lists[kind].(types.List)
		if !isKnown {
			continue
		}
		if list.IsNull() {
			problems = append(problems, kind+" is null; for none, write []")
		}
		problems = append(problems, nameProblems(kind, list)...)
		if unmanaged[kind].Len() == 0 {
			continue
		}
		for _, name := range ident.Among(knownStrings(list), unmanaged[kind]) {
			problems = append(problems, fmt.Sprintf("%q is in unmanaged_%s too", name, kind))
		}
	}
	return problems
}
