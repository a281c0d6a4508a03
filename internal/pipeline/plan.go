package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/access"
)

const reportType = "epm_access_report"

// plan is what a plan has printed, and what it has saved. A plan with an error is saved as far as it got.
type plan struct {
	output
	// saved is empty if the plan was not saved.
	saved tfjson.Plan
	// resources are the managed ones of this provider.
	resources []resource
	// sensitive has the address of each resource or data source of ours that has a sensitive value.
	sensitive map[string]bool
	// textLines is the saved plan as a person reads it.
	textLines []string
}

// resource is the planned change of one of our resources.
type resource struct {
	*tfjson.ResourceChange
	kind          access.Kind
	before, after attributes
	// lastApplied is before as it was ahead of the refresh. It is nil if the refresh changed nothing.
	lastApplied *attributes
}

// attributes are those that the pipeline needs, of any of our resources. An unknown value is empty.
type attributes struct {
	Environment      string
	GroupName        string `json:"group_name"`
	Logins           []string
	AllowUnknown     []string                 `json:"allow_unknown_logins"`
	RemainingMembers []string                 `json:"remaining_members"`
	FailedRecords    []struct{ Login string } `json:"failed_records"`
	RemainingAccess  map[string]access.Access `json:"remaining_access"`
}

func isOurs(providerName string) bool { return strings.HasSuffix(providerName, "/epm") }

// readSaved takes the lines of terraform show -json.
func (p *plan) readSaved(lines []string) error {
	first := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, `{"format_version"`) })
	if first < 0 {
		return errors.New("it has no line of JSON")
	}
	if err := p.saved.UnmarshalJSON([]byte(lines[first])); err != nil {
		return err
	}
	p.sensitive = map[string]bool{}
	for _, inState := range p.inState() {
		var marks any
		if err := json.Unmarshal(inState.SensitiveValues, &marks); err != nil || hasMark(marks) {
			p.sensitive[inState.Address] = true
		}
	}
	drift := map[string]*tfjson.Change{}
	for _, drifted := range p.saved.ResourceDrift {
		if !drifted.Change.Actions.NoOp() {
			drift[drifted.Address] = drifted.Change
		}
	}
	for _, change := range p.saved.ResourceChanges {
		if !isOurs(change.ProviderName) || change.Mode != tfjson.ManagedResourceMode || change.DeposedKey != "" {
			continue
		}
		if hasMark(change.Change.BeforeSensitive) || hasMark(change.Change.AfterSensitive) {
			p.sensitive[change.Address] = true
		}
		r, err := newResource(change, drift[change.Address])
		if err != nil {
			return fmt.Errorf("%s: %w", change.Address, err)
		}
		p.resources = append(p.resources, r)
	}
	return nil
}

func newResource(change *tfjson.ResourceChange, drift *tfjson.Change) (resource, error) {
	r := resource{ResourceChange: change, kind: access.Kind(change.Type)}
	if r.kind == access.KindAccess {
		return r, nil // Its finding says all, and its attributes are large.
	}
	err := errors.Join(r.before.decode(change.Change.Before), r.after.decode(change.Change.After))
	if drift != nil {
		r.lastApplied = &attributes{}
		err = errors.Join(err, r.lastApplied.decode(drift.Before))
	}
	return r, err
}

// decode takes a value as terraform-json gives it.
func (a *attributes) decode(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, a)
}

// hasMark looks for true in a value of the plan that mirrors a resource, such as after_sensitive.
func hasMark(value any) bool {
	switch v := value.(type) {
	case bool:
		return v
	case []any:
		return slices.ContainsFunc(v, hasMark)
	case map[string]any:
		for _, inner := range v {
			if hasMark(inner) {
				return true
			}
		}
	}
	return false
}

// hasUnknownNames reports whether the plan cannot say whom or what the resource is about.
func (r resource) hasUnknownNames() bool {
	marks, _ := r.Change.AfterUnknown.(map[string]any)
	return slices.ContainsFunc([]string{"logins", "group_name", "role_name", "users"}, func(name string) bool { return hasMark(marks[name]) })
}

// inState returns our resources and data sources after the refresh.
func (p *plan) inState() []*tfjson.StateResource {
	if p.saved.PriorState == nil || p.saved.PriorState.Values == nil || p.saved.PriorState.Values.RootModule == nil {
		return nil
	}
	return resourcesOf(p.saved.PriorState.Values.RootModule)
}

func resourcesOf(module *tfjson.StateModule) []*tfjson.StateResource {
	var resources []*tfjson.StateResource
	for _, r := range module.Resources {
		if isOurs(r.ProviderName) {
			resources = append(resources, r)
		}
	}
	for _, child := range module.ChildModules {
		resources = append(resources, resourcesOf(child)...)
	}
	return resources
}

func configuresReport(module *tfjson.ConfigModule) bool {
	if module == nil {
		return false
	}
	for _, call := range module.ModuleCalls {
		if configuresReport(call.Module) {
			return true
		}
	}
	return slices.ContainsFunc(module.Resources, func(r *tfjson.ConfigResource) bool { return r.Type == reportType })
}

// environment is that of the access report, if there is one.
func (p *plan) environment() string {
	var environments []string
	for _, f := range p.findings {
		if f.Report != "" {
			return f.Environment
		}
		if f.Environment != "" {
			environments = append(environments, f.Environment)
		}
	}
	if len(environments) == 0 {
		return ""
	}
	return slices.Min(environments)
}

// text leaves out what a data source has read, which would fill the review and can name everyone.
// Of a sensitive resource it has only the heading, since its computed attributes have no marks.
func (p *plan) text() string {
	var shown []string
	isHidden := false
	for _, line := range p.textLines {
		isHeading := strings.HasPrefix(line, "  # ") && !strings.HasPrefix(line, "  # (")
		switch {
		case isHeading && p.namesSensitiveResource(line):
			shown = append(shown, line, "")
			isHidden = true
		case isHeading:
			isHidden = strings.HasSuffix(line, " will be read during apply")
		case line != "" && line[0] != ' ' && !strings.Contains(line, ` resource "`):
			isHidden = strings.HasPrefix(line, "Changes to Outputs:")
		}
		if !isHidden {
			shown = append(shown, line)
		}
	}
	return strings.Join(shown, "\n")
}

func (p *plan) namesSensitiveResource(heading string) bool {
	for address := range p.sensitive {
		if strings.Contains(heading+" ", " "+address+" ") {
			return true
		}
	}
	return false
}
