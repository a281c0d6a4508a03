package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/stored"
)

type removalModel struct {
	GroupName            types.String   `tfsdk:"group_name"`
	Logins               types.List     `tfsdk:"logins"`
	FailOn               types.String   `tfsdk:"fail_on"`
	AllowInactiveMembers types.Bool     `tfsdk:"allow_inactive_members"`
	AllowUnknownLogins   types.List     `tfsdk:"allow_unknown_logins"`
	Timeouts             timeouts.Value `tfsdk:"timeouts"`

	ID               types.String `tfsdk:"id"`
	Environment      types.String `tfsdk:"environment"`
	Unresolved       types.List   `tfsdk:"unresolved"`
	JobID            types.String `tfsdk:"job_id"`
	CompletedAt      types.String `tfsdk:"completed_at"`
	ProcessedCount   types.Int64  `tfsdk:"processed_count"`
	SucceededCount   types.Int64  `tfsdk:"succeeded_count"`
	FailedCount      types.Int64  `tfsdk:"failed_count"`
	FailedRecords    types.List   `tfsdk:"failed_records"`
	RemovedLogins    types.List   `tfsdk:"removed_logins"`
	RemainingMembers types.List   `tfsdk:"remaining_members"`
	InheritedMembers types.Map    `tfsdk:"inherited_members"`
}

var recordType = types.ObjectType{AttrTypes: map[string]attr.Type{"login": types.StringType, "reason": types.StringType}}

func (m *removalModel) group() string { return ident.Trim(m.GroupName.ValueString()) }

func (m *removalModel) removal(prior access.RemovalState) access.Removal {
	removal := access.Removal{
		Group:         m.group(),
		Logins:        knownStrings(m.Logins),
		FailOn:        access.FailOn(m.FailOn.ValueString()),
		AllowInactive: m.AllowInactiveMembers.ValueBool(),
		AllowUnknown:  knownStrings(m.AllowUnknownLogins),
		Prior:         prior,
	}
	if m.FailOn.IsUnknown() || m.AllowInactiveMembers.IsUnknown() || isPartial(m.AllowUnknownLogins) {
		removal.FailOn = access.FailOnNotKnownYet
	}
	return removal
}

func (m *removalModel) state(ctx context.Context, private privateState, diags *diag.Diagnostics) access.RemovalState {
	completedAt, _ := time.Parse(time.RFC3339, m.CompletedAt.ValueString()) // Null gives the zero time.
	state := access.RemovalState{
		Logins:        knownStrings(m.Logins),
		AllowInactive: m.AllowInactiveMembers.ValueBool(),
		FailOn:        access.FailOn(m.FailOn.ValueString()),
		AllowUnknown:  knownStrings(m.AllowUnknownLogins),
		Job: access.Job{
			ID:          m.JobID.ValueString(),
			CompletedAt: completedAt,
			Processed:   int(m.ProcessedCount.ValueInt64()),
			Succeeded:   int(m.SucceededCount.ValueInt64()),
			Failed:      int(m.FailedCount.ValueInt64()),
			Uncounted:   m.ProcessedCount.IsNull(),
			Removed:     knownStrings(m.RemovedLogins),
		},
		Membership: access.Membership{Remaining: knownStrings(m.RemainingMembers), Inherited: stringListsOf(m.InheritedMembers)},
	}
	for _, element := range m.FailedRecords.Elements() {
		record, _ := element.(types.Object)
		login, _ := record.Attributes()["login"].(types.String)
		reason, _ := record.Attributes()["reason"].(types.String)
		state.Job.FailedRecords = append(state.Job.FailedRecords, access.Record{Login: login.ValueString(), Reason: reason.ValueString()})
	}
	state, err := stored.LoadRemoval(privateKeys{ctx, private, diags}, state)
	addDamagedState(diags, err)
	return state
}

func (m *removalModel) setJob(job access.Job) {
	m.JobID, m.CompletedAt = stringOrNull(job.ID), timestamp(job.CompletedAt)
	m.ProcessedCount = types.Int64Value(int64(job.Processed))
	m.SucceededCount = types.Int64Value(int64(job.Succeeded))
	if job.Uncounted {
		m.ProcessedCount, m.SucceededCount = types.Int64Null(), types.Int64Null()
	}
	m.FailedCount = types.Int64Value(int64(job.Failed))
	records := make([]attr.Value, len(job.FailedRecords))
	for i, record := range job.FailedRecords {
		records[i] = types.ObjectValueMust(recordType.AttrTypes, map[string]attr.Value{
			"login": types.StringValue(record.Login), "reason": types.StringValue(record.Reason),
		})
	}
	m.FailedRecords = types.ListValueMust(recordType, records)
	m.RemovedLogins = stringList(job.Removed)
}

func (m *removalModel) setMembership(membership access.Membership) {
	m.RemainingMembers, m.InheritedMembers = stringList(membership.Remaining), stringListMap(membership.Inherited)
}

// expectJob marks everything that a job can change as unknown.
func (m *removalModel) expectJob() {
	m.JobID, m.CompletedAt = types.StringUnknown(), types.StringUnknown()
	m.ProcessedCount, m.SucceededCount, m.FailedCount = types.Int64Unknown(), types.Int64Unknown(), types.Int64Unknown()
	m.FailedRecords = types.ListUnknown(recordType)
	m.RemovedLogins, m.RemainingMembers = types.ListUnknown(types.StringType), types.ListUnknown(types.StringType)
	m.InheritedMembers = types.MapUnknown(stringListType)
}
