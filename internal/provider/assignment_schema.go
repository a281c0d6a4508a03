package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
)

func (r *assignmentResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = assignmentSchema(ctx, r.kind)
}

// assignmentWords is what the manual says of one of the four resources.
type assignmentWords struct {
	noun     string
	resource string
	name     string
	logins   string
	dropping string
}

func wordsFor(kind access.Assignment) assignmentWords {
	const groupName = "The name of the EPM group, in any letter case. "
	const roleName = "The name of a predefined or granular role, in any letter case. "
	switch {
	case kind.Target.IsRole && kind.Exclusive:
		return assignmentWords{
			noun: "role",
			resource: "States that some logins, and no other user, are directly assigned a role. " +
				"An apply takes the role from anyone who is not listed. A destroy changes nothing in EPM.",
			name:     roleName + "If you name another role, the holders of the old role keep it.",
			logins:   "The logins that must hold the role",
			dropping: "Every other user loses the role, so an empty list takes it from everyone.",
		}
	case kind.Target.IsRole:
		return assignmentWords{
			noun: "role",
			resource: "States that some logins hold a role. Other holders of the role are left alone. " +
				"A destroy takes the role only from the logins that the resource lists.",
			name:     roleName + "If you name another role, the logins get the new role and then lose the old one.",
			logins:   "The logins that must hold the role",
			dropping: "A login that you drop from the list loses the role.",
		}
	case kind.Exclusive:
		return assignmentWords{
			noun: "group",
			resource: "States that some logins, and no other user, are directly in a group. " +
				"An apply removes anyone who is not listed. A destroy changes nothing in EPM.",
			name:     groupName + "If you name another group, the old group keeps its members.",
			logins:   "The logins that must be members",
			dropping: "Every other user is removed, so an empty list empties the group.",
		}
	}
	return assignmentWords{
		noun: "group",
		resource: "States that some logins are in a group. Other members of the group are left alone. " +
			"A destroy removes only the logins that the resource lists.",
		name:     groupName + "If you name another group, the logins are added to the new group and then removed from the old one.",
		logins:   "The logins that must be members",
		dropping: "A login that you drop from the list is removed from the group.",
	}
}

func assignmentSchema(ctx context.Context, kind access.Assignment) schema.Schema {
	words := wordsFor(kind)
	return schema.Schema{
		MarkdownDescription: words.resource,
		Attributes: map[string]schema.Attribute{
			string(message.NameOf(kind.Target)): schema.StringAttribute{
				Required:            true,
				MarkdownDescription: words.name,
				Validators:          []validator.String{nameValidator{noun: words.noun}},
			},
			"logins":      loginsAttribute(words.logins, words.dropping, !kind.Exclusive),
			"environment": environmentAttribute(),
			"timeouts":    writeTimeoutsAttribute(ctx, true),
			"id":          schema.StringAttribute{Computed: true, MarkdownDescription: "The " + words.noun + "'s name in lower case."},
		},
	}
}
