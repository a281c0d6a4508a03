// Package stored loads and saves the one private record that each resource keeps in
// Terraform's state. older.go converts what earlier releases kept, and nothing else knows of that.
package stored

import (
	"encoding/json"
	"fmt"

	"terraform-provider-epm/internal/access"
)

// Private is a resource's private state. A key that is absent has no value.
type Private interface {
	Get(key string) []byte
	Set(key string, value []byte)
}

// MemoryKey holds the record.
const MemoryKey = "memory"

// Memory is the record of any resource.
type Memory interface {
	access.RemovalMemory | access.RosterMemory | access.OffboardingMemory | access.AssignmentMemory
}

// Load returns the empty record for a resource that has none.
func Load[Kind Memory](private Private) (Kind, error) {
	var record Kind
	var err error
	encoded := private.Get(MemoryKey)
	if len(encoded) == 0 {
		encoded, err = joinOlderKeys(private)
	}
	if err == nil {
		err = json.Unmarshal(encoded, &record)
	}
	if err != nil {
		return record, fmt.Errorf("the resource's private state cannot be read: %w", err)
	}
	return record, nil
}

// LoadRemoval completes a state that has only its attributes.
func LoadRemoval(private Private, state access.RemovalState) (access.RemovalState, error) {
	var err error
	state.Memory, err = Load[access.RemovalMemory](private)
	if len(private.Get(MemoryKey)) == 0 {
		state = withWhatAttributesTell(state)
	}
	return state, err
}

// Save replaces all of the provider's private state.
func Save[Kind Memory](private Private, record Kind) {
	encoded, _ := json.Marshal(record) // Strings and times always encode.
	private.Set(MemoryKey, encoded)
	deleteOlderKeys(private)
}

// failedCreate is the one field that every record may have beside its own.
const failedCreate = "failed_create"

// IsFailedCreate reports whether the state is that of a create which failed, and which no update has followed.
func IsFailedCreate(private Private) bool {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(private.Get(MemoryKey), &fields) // Load reports a record that is damaged.
	return fields[failedCreate] != nil
}

// MarkFailedCreate follows Save, which drops the mark.
func MarkFailedCreate(private Private) {
	fields := map[string]json.RawMessage{}
	_ = json.Unmarshal(private.Get(MemoryKey), &fields) // A group has no record.
	fields[failedCreate] = json.RawMessage("true")
	encoded, _ := json.Marshal(fields) // It was JSON a moment ago.
	private.Set(MemoryKey, encoded)
}
