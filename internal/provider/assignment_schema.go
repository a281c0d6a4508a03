package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/report"
)

func (r *assignmentResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = assignmentSchema(ctx, r.kind)
}

func assignmentSchema(ctx context.Context, kind access.Assignment) schema.Schema {
	noun, name := "group", "The EPM group, in any letter case."
	fact, only, whose := "are in a group", "are directly in a group", "The logins that must be members"
	if kind.Target.IsRole {
		noun, name = "role", "A predefined or granular role, in any letter case."
		fact, only, whose = "hold a role", "are directly assigned a role", "The logins that must hold the role"
	}
	description := "States that some logins " + fact + ". It leaves everyone else alone, and on destroy removes only the logins that it lists."
	change, dropping := " Naming another "+noun+" moves the logins to it.", "Dropping a login removes it."
	if kind.Exclusive {
		description = "States that some logins, and no other user, " + only + ". Apply removes whoever is not listed; destroy removes nobody."
		change, dropping = " Naming another "+noun+" leaves the first as it is.", "Every other user is removed, so an empty list means nobody."
	}
	return schema.Schema{
		MarkdownDescription: description,
		Attributes: map[string]schema.Attribute{
			string(report.NameOf(kind.Target)): schema.StringAttribute{
				Required: true, MarkdownDescription: name + change, Validators: []validator.String{nameValidator{noun}},
			},
			"logins":      loginsAttribute(whose, dropping, !kind.Exclusive),
			"environment": environmentAttribute(),
			"timeouts":    writeTimeoutsAttribute(ctx, true),
			"id":          schema.StringAttribute{Computed: true, MarkdownDescription: "The " + noun + "'s name in lower case."},
		},
	}
}
