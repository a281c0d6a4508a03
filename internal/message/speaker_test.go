package message

import (
	"testing"

	"terraform-provider-epm/internal/access"
)

func somePlan() Messages {
	var m Messages
	m.changes([]access.Change{{Step: access.Take("amy", access.Group("Audit"))}})
	m.watch(NoArgument, "Unchecked")
	return m
}

func TestPersonSeesEachWarningOnceAndNoFinding(t *testing.T) {
	speaker := &Speaker{Environment: "test"}
	if said := speaker.SayOfPlan(somePlan()); len(said) != 1 || said[0].Summary != "Unchecked in test" || said.HasError() {
		t.Errorf("the plan says %+v", said)
	}
	if said := speaker.SayOfPlan(somePlan()); len(said) != 0 {
		t.Errorf("the second plan says %+v", said)
	}
	speaker.IsStrict = true
	if !speaker.SayOfPlan(somePlan()).HasError() || speaker.Say(somePlan()).HasError() {
		t.Error("strict must fail a plan, and nothing else")
	}
}

func TestPipelineGetsAFindingFromEveryPlanAndErrorsStayErrors(t *testing.T) {
	speaker := &Speaker{Release: "1.2.3", Environment: "test", IsForPipeline: true}
	for _, messages := range []Messages{somePlan(), somePlan(), nil} {
		said := speaker.SayOfPlan(append(messages, Message{IsError: true, Summary: "Over the limit"}))
		finding, err := DecodeFinding(said[len(said)-1].Detail, "1.2.3")
		if err != nil || len(said) != 2 || !said[0].IsError || finding.Environment != "test" || len(finding.Warnings) != len(messages) {
			t.Errorf("the plan says %+v: %v", said, err)
		}
	}
}

func TestOnlyThePipelineTakesAProblemOverAndNeverAFailure(t *testing.T) {
	apply := func(failed bool) Messages {
		var m Messages
		m.problemsLeft(problemOwner{}, access.Problems{{Kind: access.ProblemUnknownLogin, Login: "ghost"}})
		return m.withErrorIf(failed)
	}
	pipeline := &Speaker{IsForPipeline: true}
	if !new(Speaker).LeaveProblemsToPipeline(apply(false)).HasError() {
		t.Error("a problem does not fail an ordinary apply")
	}
	if pipeline.LeaveProblemsToPipeline(apply(false)).HasError() || !pipeline.LeaveProblemsToPipeline(apply(true)).HasError() {
		t.Error("under the pipeline, an apply must fail for a failure, and not for a problem")
	}
}

func TestProblemThatOnlyThePipelineFailsForHasAnOutlookAndNoFalseTitle(t *testing.T) {
	problems := access.Problems{{Kind: access.ProblemMissingGroup, Name: "Audit"}}
	var m Messages
	m.forecast("test", problemOwner{}, access.Forecast{Brought: problems, Lasting: problems, IsExcused: true})
	if m[0].Outlook != WillFail || m[1].Outlook != StillFails || m[0].Summary != `The group "Audit" does not exist` || m[1].Summary != m[0].Summary {
		t.Errorf("the plan says %+v", m)
	}
}

func TestNoTwoFindingsAreEqual(t *testing.T) {
	speaker := &Speaker{IsForPipeline: true}
	if first, second := speaker.SayOfPlan(nil), speaker.SayOfPlan(nil); first[0].Detail == second[0].Detail {
		t.Errorf("Terraform would drop one of two findings that read %s", first[0].Detail)
	}
}
