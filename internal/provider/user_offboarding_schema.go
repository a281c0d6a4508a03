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
		MarkdownDescription: "States that some logins have no group and no role. An apply takes their groups, then their roles, and checks the result. " +
			"Every later plan checks again. It never touches anyone else, and never grants access.",
		Attributes: map[string]schema.Attribute{
			"logins": loginsAttribute("The logins that must have no access", "Dropping a login stops watching it, and gives nothing back.", true),
			"unassign_roles": schema.BoolAttribute{
				Optional: true, Computed: true, Default: booldefault.StaticBool(true),
				MarkdownDescription: "Whether to take roles as well as groups. The default is true. Set it to false if you manage roles in the identity domain.",
			},
			"allow_unknown_logins": allowUnknownLoginsAttribute(),
			"timeouts":             writeTimeoutsAttribute(ctx, false),

			"environment": environmentAttribute(),
			"unresolved":  unresolvedAttribute(),
			"remaining_access": schema.MapAttribute{
				Computed: true, ElementType: accessType,
				MarkdownDescription: "A map from login to the `groups` and `roles` that the login still holds directly. " +
					"While the map is not empty, the plan has an update that takes them.",
			},
			"removed_access": schema.MapAttribute{
				Computed: true, ElementType: removedType,
				MarkdownDescription: "A map from each listed login to the `groups` and `roles` that this resource was seen to take from it while it was listed. " +
					"`removed_at` is the time of the latest removal, in RFC 3339 and UTC. It shows what to give back after a mistake. Keep the [audit log](../index.md#audit-log) as your record.",
			},
			"external_groups": schema.MapAttribute{
				Computed: true, ElementType: stringListType,
				MarkdownDescription: "A map from login to the groups that the provider cannot edit and that still give the login access, " +
					"such as IDCS groups. Only the identity domain can end that access.",
			},
		},
	}
}
