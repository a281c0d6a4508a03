package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/report"
)

func (*accessResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	unmanaged := func(description string) schema.Attribute {
		return schema.ListAttribute{
			Optional:            true,
			ElementType:         types.StringType,
			Validators:          []validator.List{namesValidator{}},
			MarkdownDescription: description + " Naming one of them in `users` is an error.",
		}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "States that some people have exactly the listed groups and roles. " +
			"One apply handles people who join, move and leave. Every later plan shows, person by person, what someone has changed by hand.",
		Attributes: map[string]schema.Attribute{
			// A nested attribute would drop a misspelt key in silence, and sets are slower than lists.
			"users": schema.MapAttribute{
				Required:    true,
				ElementType: accessType,
				Validators:  []validator.Map{usersValidator{}},
				MarkdownDescription: "A map from each login to its direct EPM `groups` and its directly assigned `roles`, for at most 20,000 people. " +
					"A person whose two lists are empty must have nothing. A person who is dropped from the map loses all direct access. " +
					"Order, letter case and surrounding spaces do not matter.",
			},
			"exclusive": schema.BoolAttribute{
				Optional: true,
				Computed: true,
				Default:  booldefault.StaticBool(false),
				MarkdownDescription: "If true, nobody outside `users` may have any direct group or role. " +
					"It is false by default, and then people who are not in `users` are left alone.",
			},
			"unmanaged_users":  unmanaged("The logins that someone else manages. Nothing is given to them or taken from them."),
			"unmanaged_groups": unmanaged("The groups that someone else manages. Nobody is added to them or removed from them."),
			"unmanaged_roles":  unmanaged("The roles that someone else manages. They are never assigned or unassigned."),
			"timeouts":         writeTimeoutsAttribute(ctx, false),
			"environment":      environmentAttribute(),
		},
	}
}

// usersValidator reports all mistakes in users in one diagnostic, by person.
type usersValidator struct{}

func (usersValidator) Description(context.Context) string {
	return fmt.Sprintf("must have at most %d people, with no null and no unmanaged name", maxLogins)
}

func (v usersValidator) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (usersValidator) ValidateMap(ctx context.Context, req validator.MapRequest, resp *validator.MapResponse) {
	entries := req.ConfigValue.Elements()
	if len(entries) > maxLogins {
		resp.Diagnostics.Append(diagnostics(report.TooManyPeople(len(entries), maxLogins))...)
		return
	}
	unmanaged := map[string]ident.Set{}
	for _, kind := range []string{"users", "groups", "roles"} {
		var names types.List
		resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("unmanaged_"+kind), &names)...)
		unmanaged[kind] = ident.NewSet(knownStrings(names))
	}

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
	resp.Diagnostics.Append(diagnostics(report.InvalidUsers(problems))...)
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
