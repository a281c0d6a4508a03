package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

// rosterOf reads a state, or a plan whose arguments are known. It reads the raw value,
// because the framework's decoding of users takes seconds for a few thousand people.
func rosterOf(resource tftypes.Value) access.Roster {
	attributes := rawEntries(resource)
	return access.Roster{
		Users:     rawUsers(attributes["users"]),
		Upcoming:  rawUpcoming(attributes["upcoming"]),
		Exclusive: rawBool(attributes["exclusive"]),
		Unmanaged: access.Unmanaged{
			Users:  ident.NewSet(rawStrings(attributes["unmanaged_users"])),
			Groups: ident.NewSet(rawStrings(attributes["unmanaged_groups"])),
			Roles:  ident.NewSet(rawStrings(attributes["unmanaged_roles"])),
		},
	}
}

// rawUsers is never nil.
func rawUsers(value tftypes.Value) map[string]access.Access {
	entries := rawEntries(value)
	users := make(map[string]access.Access, len(entries))
	for login, entry := range entries {
		lists := rawEntries(entry)
		users[login] = access.Access{Groups: rawStrings(lists["groups"]), Roles: rawStrings(lists["roles"])}
	}
	return users
}

func rawUpcoming(value tftypes.Value) access.Upcoming {
	if value.IsNull() {
		return nil
	}
	var moments []access.Moment
	for key, users := range rawEntries(value) {
		at, _ := parseTime(key) // upcomingValidator has refused any other key.
		moments = append(moments, access.Moment{At: at, Users: rawUsers(users)})
	}
	return access.NewUpcoming(moments)
}

// parseTime reads RFC 3339. time.Parse would give a time with this machine's offset the
// machine's summer time too.
func parseTime(text string) (time.Time, error) {
	return time.ParseInLocation(time.RFC3339, text, time.UTC)
}

// timeoutsOf also reads a plan that is converted to a state.
func timeoutsOf(ctx context.Context, state tfsdk.State, diags *diag.Diagnostics) timeouts.Value {
	var configured timeouts.Value
	diags.Append(state.GetAttribute(ctx, path.Root("timeouts"), &configured)...)
	return configured
}

// rosterInState also has what private state holds.
func rosterInState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) access.Roster {
	roster := rosterOf(state.Raw)
	roster.Memory = loadMemory[access.RosterMemory](ctx, private, diags)
	return roster
}

var usersType = types.MapType{ElemType: accessType}

// usersValue keeps the order of each list, and makes none of them null.
func usersValue(users map[string]access.Access) types.Map {
	return objectMap(accessType, users, func(held access.Access) map[string]attr.Value {
		return map[string]attr.Value{
			"groups": stringList(append([]string{}, held.Groups...)),
			"roles":  stringList(append([]string{}, held.Roles...)),
		}
	})
}

func upcomingValue(upcoming access.Upcoming) types.Map {
	moments := make(map[string]attr.Value, len(upcoming))
	for _, moment := range upcoming {
		moments[moment.At.Format(time.RFC3339)] = usersValue(moment.Users)
	}
	return types.MapValueMust(usersType, moments)
}
