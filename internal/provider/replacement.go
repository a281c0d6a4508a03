package provider

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/stored"
)

// Terraform taints a create that fails, and replaces it in the next apply. So that the first attempt
// is neither undone nor forgotten, its state is handed over, and the new create acts as an update:
//
//	Call          Terraform gives it                     It does this
//	Read          the attributes and the private record  notes the record of a failed create
//	Create's plan neither of them                        writes a replacementNote as private state
//	Delete        the attributes, and that note          hands the state over, and writes nothing
//	Create        its configuration                      takes the state whose note fits
//
// The first two run in the plan's process, and the others in that of the apply.

const replacementKey = "replacement"

// replacementNote lives only in a plan.
type replacementNote struct {
	// Arguments has the fingerprint of each argument of the create that the plan knows.
	Arguments map[string]string `json:"arguments"`
	// Records has those of all failed creates of the type, by the fingerprint of their attributes.
	// The plan cannot tell which one is its own.
	Records map[string]json.RawMessage `json:"records,omitempty"`
}

// earlierState is what a replaced resource had. Its record is nil if the plan made no refresh.
type earlierState struct {
	attributes tfsdk.State
	record     json.RawMessage
	// arguments are those of its note, once a Delete has handed it over.
	arguments map[string]string
}

// replacements are those of one type of resource. It is safe for concurrent use.
type replacements struct {
	mu sync.Mutex
	// refreshed are the failed creates, and handedOver are the states that wait for their Create.
	refreshed, handedOver []earlierState
	// created has the arguments of each Create so far.
	created []map[string]string
}

func fingerprint(value tftypes.Value) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(value.String())))
}

func knownArguments(config tfsdk.Config) map[string]string {
	arguments := map[string]string{}
	for name, value := range rawEntries(config.Raw) {
		if value.IsFullyKnown() {
			arguments[name] = fingerprint(value)
		}
	}
	return arguments
}

// fits reports whether a create has all the arguments that its plan knew.
func fits(planned, created map[string]string) bool {
	for name, value := range planned {
		if created[name] != value {
			return false
		}
	}
	return true
}

func (r *replacements) noteFailedCreate(attributes tfsdk.State, private stored.Private) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.refreshed = append(r.refreshed, earlierState{attributes: attributes, record: private.Get(stored.MemoryKey)})
}

func (r *replacements) writeNote(config tfsdk.Config, private stored.Private) {
	note := replacementNote{Arguments: knownArguments(config), Records: map[string]json.RawMessage{}}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, earlier := range r.refreshed {
		note.Records[fingerprint(earlier.attributes.Raw)] = earlier.record
	}
	encoded, _ := json.Marshal(note) // The records were JSON already.
	private.Set(replacementKey, encoded)
}

// handOver reports whether a Create is still to come for this Delete. Under create_before_destroy none is.
func (r *replacements) handOver(attributes tfsdk.State, private stored.Private) bool {
	var note replacementNote
	if json.Unmarshal(private.Get(replacementKey), &note) != nil {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.ContainsFunc(r.created, func(created map[string]string) bool { return fits(note.Arguments, created) }) {
		return false
	}
	r.handedOver = append(r.handedOver, earlierState{attributes: attributes, record: note.Records[fingerprint(attributes.Raw)], arguments: note.Arguments})
	return true
}

// take prefers a note that knew every argument.
func (r *replacements) take(config tfsdk.Config) (earlier earlierState, found bool) {
	arguments := knownArguments(config)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.created = append(r.created, arguments)
	position := slices.IndexFunc(r.handedOver, func(e earlierState) bool { return maps.Equal(e.arguments, arguments) })
	if position < 0 {
		position = slices.IndexFunc(r.handedOver, func(e earlierState) bool { return fits(e.arguments, arguments) })
	}
	if position < 0 {
		return earlierState{}, false
	}
	earlier = r.handedOver[position]
	r.handedOver = slices.Delete(r.handedOver, position, position+1)
	return earlier, true
}

// failedCreates lets the plan of a create go by what its first attempt may have been. It is empty for nil.
func (r *replacements) failedCreates() []earlierState {
	if r == nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Concat(r.handedOver, r.refreshed)
}

// GetKey lets an earlier state be loaded as any other is.
func (e earlierState) GetKey(_ context.Context, key string) ([]byte, diag.Diagnostics) {
	if key != stored.MemoryKey {
		return nil, nil
	}
	return e.record, nil
}

// SetKey is never called, since a plan saves no earlier state.
func (earlierState) SetKey(context.Context, string, []byte) diag.Diagnostics { return nil }
