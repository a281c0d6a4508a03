package provider

import (
	"context"

	"terraform-provider-epm/internal/access"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

func (*groupUserRemovalResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	const whenUnread = " Null when membership cannot be read."
	const whenUncounted = " Null if EPM gave no counts."
	text := func(description string) schema.StringAttribute {
		return schema.StringAttribute{Computed: true, MarkdownDescription: description}
	}
	count := func(what, orElse string) schema.Int64Attribute {
		return schema.Int64Attribute{Computed: true, MarkdownDescription: "How many records " + what + " in the latest job; 0 before any job." + orElse}
	}
	logins := func(description string) schema.ListAttribute {
		return schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description + whenUnread}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "States that some logins are not members of a group. Apply removes them with EPM's removal job and checks the result; " +
			"every later plan checks again. It never touches anyone else, and never grants access.",
		Attributes: map[string]schema.Attribute{
			"group_name": schema.StringAttribute{
				Required:            true,
				MarkdownDescription: "The EPM group, in any letter case. Naming another group replaces the resource, and adds nobody back to the first.",
				Validators:          []validator.String{nameValidator{"group"}},
			},
			"logins": loginsAttribute("The logins that must not be members", "Dropping a login stops watching it, and does not add it back.", true),
			"fail_on": schema.StringAttribute{
				Optional: true,
				Computed: true,
				Default:  stringdefault.StaticString(string(access.FailOnRemainingMembers)),
				MarkdownDescription: "What fails the apply once the job has run: `remaining_members` (the default) if a listed login is still a member, " +
					"or a record failed and membership cannot be read; `failed_records` also if any record failed; or `never`. What does not fail it is a warning.",
				Validators: []validator.String{stringvalidator.OneOf(
					string(access.FailOnRemainingMembers), string(access.FailOnFailedRecords), string(access.FailOnNever))},
			},
			"timeouts": timeoutsAttribute(ctx, timeouts.Opts{
				Create: true, Update: true, Read: true,
				CreateDescription: "How long the first job may take, retries included, from when its turn comes. A duration such as `90m`; 20 minutes by default.",
				UpdateDescription: "The same for later jobs; 20 minutes by default.",
				ReadDescription:   "How long a read of membership may take, retries included: at refresh, for the preview, and before and after a job. 5 minutes by default.",
			}),

			"id":              text("The group's name in lower case."),
			"environment":     environmentAttribute(),
			"job_id":          text("EPM's ID of the latest job. Null before any job, and under `api_version = \"v2\"`."),
			"completed_at":    text("When the latest job was seen to end, in RFC 3339 and UTC. Null before any job."),
			"processed_count": count("were processed", whenUncounted),
			"succeeded_count": count("succeeded", whenUncounted),
			"failed_count":    count("failed", ""),
			"failed_records": schema.ListNestedAttribute{
				Computed:            true,
				MarkdownDescription: "Every record that EPM listed as failed in the latest job. Empty, never null, if there is none.",
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"login":  text("The login, as written in `logins`."),
					"reason": text("Why it failed, in EPM's words."),
				}},
			},
			"removed_logins":    logins("The logins that were members before the latest job and not after it: the audit record."),
			"remaining_members": logins("The listed logins that are direct members now. While there are any, the plan has an update that removes them."),
			"inherited_members": schema.MapAttribute{
				Computed:    true,
				ElementType: stringListType,
				MarkdownDescription: "For each listed login that still has this group's access through nested groups, " +
					"the groups that list it directly." + whenUnread,
			},
		},
	}
}
