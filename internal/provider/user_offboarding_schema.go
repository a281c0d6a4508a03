package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
)

// The maps hold plain objects, not nested attributes, which the framework would
// walk one by one at every step.
func (*userOffboardingResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "States that some logins have no group and no role. Apply takes what they have, in EPM's order, and checks the result; " +
			"every later plan checks again. It never touches anyone else, and never grants access.",
		Attributes: map[string]schema.Attribute{
			"logins": loginsAttribute("The logins that must have no access", "Dropping a login stops watching it, and gives nothing back.", true),
			"unassign_roles": schema.BoolAttribute{
				Optional: true, Computed: true, Default: booldefault.StaticBool(true),
				MarkdownDescription: "True by default. False leaves every role alone, for those who manage roles in the identity domain.",
			},
			"timeouts": writeTimeoutsAttribute(ctx, false),

			"environment": environmentAttribute(),
			"remaining_access": schema.MapAttribute{
				Computed: true, ElementType: accessType,
				MarkdownDescription: "For each login that has any, the `groups` and `roles` that it holds directly and an apply would take. " +
					"While there are any, the plan has an update.",
			},
			"removed_access": schema.MapAttribute{
				Computed: true, ElementType: removedType,
				MarkdownDescription: "For each login that is still listed, all the `groups` and `roles` that this resource has taken over every apply, " +
					"and `removed_at`, the time of the latest removal in RFC 3339 and UTC. It is the audit record, and the list of what to give back after a mistake.",
			},
			"external_groups": schema.MapAttribute{
				Computed: true, ElementType: stringListType,
				MarkdownDescription: "For each login that has any, the IDCS groups that list it, and any other group outside the provider's reach " +
					"through which it still holds a role. Only the identity domain can end that access.",
			},
		},
	}
}
