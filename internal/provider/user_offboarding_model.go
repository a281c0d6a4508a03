package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
)

type offboardingModel struct {
	Logins             types.List     `tfsdk:"logins"`
	UnassignRoles      types.Bool     `tfsdk:"unassign_roles"`
	AllowUnknownLogins types.List     `tfsdk:"allow_unknown_logins"`
	Timeouts           timeouts.Value `tfsdk:"timeouts"`

	Environment     types.String `tfsdk:"environment"`
	Unresolved      types.List   `tfsdk:"unresolved"`
	RemainingAccess types.Map    `tfsdk:"remaining_access"`
	RemovedAccess   types.Map    `tfsdk:"removed_access"`
	ExternalGroups  types.Map    `tfsdk:"external_groups"`
}

var (
	accessType  = types.ObjectType{AttrTypes: map[string]attr.Type{"groups": stringListType, "roles": stringListType}}
	removedType = types.ObjectType{AttrTypes: map[string]attr.Type{"groups": stringListType, "roles": stringListType, "removed_at": types.StringType}}
)

// offboarding treats an unknown unassign_roles as false, which states less.
func (m *offboardingModel) offboarding() access.Offboarding {
	return access.Offboarding{Logins: knownStrings(m.Logins), UnassignRoles: m.UnassignRoles.ValueBool(), AllowUnknown: knownStrings(m.AllowUnknownLogins)}
}

func (m *offboardingModel) state(ctx context.Context, private privateState, diags *diag.Diagnostics) access.OffboardingState {
	return access.OffboardingState{
		Applied:   m.offboarding(),
		Remaining: objectsOf(m.RemainingAccess, accessOf),
		Removed: objectsOf(m.RemovedAccess, func(attributes map[string]attr.Value) access.Removed {
			text, _ := attributes["removed_at"].(types.String)
			at, _ := time.Parse(time.RFC3339, text.ValueString()) // As timestamp wrote it.
			return access.Removed{Access: accessOf(attributes), At: at}
		}),
		External: stringListsOf(m.ExternalGroups),
		Memory:   loadMemory[access.OffboardingMemory](ctx, private, diags),
	}
}

func accessOf(attributes map[string]attr.Value) access.Access {
	groups, _ := attributes["groups"].(types.List)
	roles, _ := attributes["roles"].(types.List)
	return access.Access{Groups: knownStrings(groups), Roles: knownStrings(roles)}
}

func accessAttributes(held access.Access) map[string]attr.Value {
	return map[string]attr.Value{"groups": sortedList(held.Groups), "roles": sortedList(held.Roles)}
}

func (m *offboardingModel) setAccess(state access.OffboardingState) {
	m.RemainingAccess = objectMap(accessType, state.Remaining, accessAttributes)
	m.RemovedAccess = objectMap(removedType, state.Removed, func(removed access.Removed) map[string]attr.Value {
		attributes := accessAttributes(removed.Access)
		attributes["removed_at"] = timestamp(removed.At)
		return attributes
	})
	m.ExternalGroups = stringListMap(state.External)
}

// expectApply marks everything that an apply can change as unknown.
func (m *offboardingModel) expectApply() {
	m.RemainingAccess, m.RemovedAccess, m.ExternalGroups = types.MapUnknown(accessType), types.MapUnknown(removedType), types.MapUnknown(stringListType)
}
