package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
)

func (*groupUserRemovalResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	const whenUnread = " It is null when membership cannot be read."
	const whenUncounted = " It is null if EPM gave no counts."
	text := func(description string) schema.StringAttribute {
		return schema.StringAttribute{Computed: true, MarkdownDescription: description}
	}
	count := func(what, orElse string) schema.Int64Attribute {
		return schema.Int64Attribute{Computed: true, MarkdownDescription: "How many records " + what + " in the latest job. It is 0 before the first job." + orElse}
	}
	logins := func(description string) schema.ListAttribute {
		return schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description + whenUnread}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "States that some logins are not members of a group. An apply removes them with EPM's removal job, and checks the result. " +
			"Every later plan checks again. It never touches anyone else, and never grants access.",
		Attributes: map[string]schema.Attribute{
			"group_name": schema.StringAttribute{
				Required:            true,
				MarkdownDescription: "The name of the EPM group, in any letter case. If you name another group, the resource is replaced, and nobody is added back to the old group.",
				Validators:          []validator.String{nameValidator{noun: "group"}},
			},
			"logins": loginsAttribute("The logins that must not be members", "Dropping a login stops watching it, and does not add it back.", true),
			"fail_on": schema.StringAttribute{
				Optional:            true,
				Computed:            true,
				Default:             stringdefault.StaticString(string(access.FailOnUnknownLogins)),
				MarkdownDescription: "[Which results of the job fail the apply](#what-fails-an-apply): `unknown_logins`, which is the default, `remaining_members`, `failed_records` or `never`.",
				Validators: []validator.String{stringvalidator.OneOf(
					string(access.FailOnRemainingMembers), string(access.FailOnUnknownLogins), string(access.FailOnFailedRecords), string(access.FailOnNever))},
			},
			"allow_unknown_logins": allowUnknownLoginsAttribute(),
			"allow_inactive_members": schema.BoolAttribute{
				Optional:            true,
				MarkdownDescription: "Whether a deactivated member, whom EPM cannot remove, [waits](#deactivated-members) instead of failing the apply. Null means false.",
			},
			"timeouts": timeoutsAttribute(ctx, timeouts.Opts{
				Create: true, Update: true, Read: true,
				CreateDescription: "How long the first job may take. The default is 20 minutes.",
				UpdateDescription: "How long each later job may take. The default is 20 minutes.",
				ReadDescription:   "How long each read of the group's members may take. The default is 5 minutes.",
			}),

			"id":              text("The group's name in lower case."),
			"environment":     environmentAttribute(),
			"unresolved":      unresolvedAttribute(),
			"job_id":          text("EPM's ID of the latest job. It is null before the first job, and under `api_version = \"v2\"`."),
			"completed_at":    text("When the provider saw the latest job end, in RFC 3339 and UTC. It is null before the first job."),
			"processed_count": count("were processed", whenUncounted),
			"succeeded_count": count("succeeded", whenUncounted),
			"failed_count":    count("failed", ""),
			"failed_records": schema.ListNestedAttribute{
				Computed:            true,
				MarkdownDescription: "Every record that EPM listed as failed in the latest job. If none failed, the list is empty, not null.",
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"login":  text("The login, as written in `logins`."),
					"reason": text("Why it failed, in EPM's words."),
				}},
			},
			"removed_logins":    logins("The logins that the latest job was seen to remove. The next job replaces this list, even if it is a retry, so keep the [audit log](../index.md#audit-log) as your record."),
			"remaining_members": logins("The listed logins that are direct members now. The plan has an update that removes them, unless they all wait."),
			"inherited_members": schema.MapAttribute{
				Computed:    true,
				ElementType: stringListType,
				MarkdownDescription: "The listed logins that still have this group's access through nested groups. " +
					"It maps each login to the nested groups that list it directly." + whenUnread,
			},
		},
	}
}
