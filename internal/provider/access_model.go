package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

type accessModel struct {
	Users           types.Map      `tfsdk:"users"`
	Exclusive       types.Bool     `tfsdk:"exclusive"`
	UnmanagedUsers  types.List     `tfsdk:"unmanaged_users"`
	UnmanagedGroups types.List     `tfsdk:"unmanaged_groups"`
	UnmanagedRoles  types.List     `tfsdk:"unmanaged_roles"`
	Timeouts        timeouts.Value `tfsdk:"timeouts"`
	Environment     types.String   `tfsdk:"environment"`
}

// These hold the fields of access.Roster with the same names.
const (
	addedByRefreshKey   privateList[string]             = "added_by_refresh"
	unsettledLoginsKey  privateList[string]             = "unsettled_logins"
	unconfirmedGainsKey privateList[access.Unconfirmed] = "unconfirmed_gains"
)

func (m *accessModel) roster() access.Roster {
	return access.Roster{
		Users:     objectsOf(m.Users, accessOf),
		Exclusive: m.Exclusive.ValueBool(),
		Unmanaged: access.Unmanaged{
			Users:  ident.NewSet(knownStrings(m.UnmanagedUsers)),
			Groups: ident.NewSet(knownStrings(m.UnmanagedGroups)),
			Roles:  ident.NewSet(knownStrings(m.UnmanagedRoles)),
		},
	}
}

// withPrivateState completes a roster that was read from state.
func withPrivateState(ctx context.Context, roster access.Roster, private privateState, diags *diag.Diagnostics) access.Roster {
	roster.AddedByRefresh = addedByRefreshKey.load(ctx, private, diags)
	roster.Refused = refusedKey.load(ctx, private, diags)
	roster.Unsettled = unsettledLoginsKey.load(ctx, private, diags)
	roster.UnconfirmedGains = unconfirmedGainsKey.load(ctx, private, diags)
	return roster
}

func saveRosterPrivately(ctx context.Context, private privateState, roster access.Roster, diags *diag.Diagnostics) {
	addedByRefreshKey.save(ctx, private, roster.AddedByRefresh, diags)
	refusedKey.save(ctx, private, roster.Refused, diags)
	unsettledLoginsKey.save(ctx, private, roster.Unsettled, diags)
	unconfirmedGainsKey.save(ctx, private, roster.UnconfirmedGains, diags)
}

// usersValue keeps the order of each list, and makes none of them null.
func usersValue(users map[string]access.Access) types.Map {
	return objectMap(accessType, users, func(held access.Access) map[string]attr.Value {
		return map[string]attr.Value{
			"groups": stringList(append([]string{}, held.Groups...)),
			"roles":  stringList(append([]string{}, held.Roles...)),
		}
	})
}

func sameAccess(a, b access.Access) bool {
	return slices.Equal(a.Groups, b.Groups) && slices.Equal(a.Roles, b.Roles)
}
