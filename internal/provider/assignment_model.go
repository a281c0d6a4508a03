package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

type assignmentModel struct {
	Name        types.String   `tfsdk:"group_name"`
	Logins      types.List     `tfsdk:"logins"`
	Timeouts    timeouts.Value `tfsdk:"timeouts"`
	ID          types.String   `tfsdk:"id"`
	Environment types.String   `tfsdk:"environment"`
}

// roleModel differs only in a tag, so a pointer converts between the two.
type roleModel struct {
	Name        types.String   `tfsdk:"role_name"`
	Logins      types.List     `tfsdk:"logins"`
	Timeouts    timeouts.Value `tfsdk:"timeouts"`
	ID          types.String   `tfsdk:"id"`
	Environment types.String   `tfsdk:"environment"`
}

// get also reads a plan that is converted to a state. It returns nil for a null object, and after an error.
func (r *assignmentResource) get(ctx context.Context, from tfsdk.State, diags *diag.Diagnostics) *assignmentModel {
	var model assignmentModel
	switch {
	case from.Raw.IsNull():
		return nil
	case r.kind.Target.IsRole:
		diags.Append(from.Get(ctx, (*roleModel)(&model))...)
	default:
		diags.Append(from.Get(ctx, &model)...)
	}
	if diags.HasError() {
		return nil
	}
	return &model
}

func (r *assignmentResource) set(ctx context.Context, to *tfsdk.State, model *assignmentModel, diags *diag.Diagnostics) {
	if r.kind.Target.IsRole {
		diags.Append(to.Set(ctx, (*roleModel)(model))...)
	} else {
		diags.Append(to.Set(ctx, model)...)
	}
}

// assignment is nil for nil.
func (r *assignmentResource) assignment(model *assignmentModel) *access.Assignment {
	if model == nil {
		return nil
	}
	a := r.kind
	a.Target.Name = ident.Trim(model.Name.ValueString())
	a.Logins = knownStrings(model.Logins)
	return &a
}

// state is assignment, with what private state remembers.
func (r *assignmentResource) state(ctx context.Context, model *assignmentModel, private privateState, diags *diag.Diagnostics) *access.Assignment {
	state := r.assignment(model)
	if state == nil {
		return nil
	}
	state.Memory = loadMemory[access.AssignmentMemory](ctx, private, diags)
	return state
}

func idOf(name string) types.String { return types.StringValue(strings.ToLower(ident.Trim(name))) }
