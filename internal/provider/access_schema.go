package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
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
			"upcoming": schema.MapAttribute{
				Optional:    true,
				ElementType: usersType,
				Validators:  []validator.Map{upcomingValidator{}},
				MarkdownDescription: "The result of `decode_upcoming`: a map from each later moment, in RFC 3339, to the people whose access changes then. " +
					"It gives and takes nothing. It makes the plan show a date when someone adds or moves it.",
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
			"unresolved":       unresolvedAttribute(),
			"environment":      environmentAttribute(),
		},
	}
}
