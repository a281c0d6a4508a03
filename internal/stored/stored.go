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

const memoryKey = "memory"

// Memory is the record of any resource.
type Memory interface {
	access.RemovalMemory | access.RosterMemory | access.OffboardingMemory | access.AssignmentMemory
}

// Load returns the empty record for a resource that has none.
func Load[Record Memory](private Private) (Record, error) {
	var record Record
	var err error
	encoded := private.Get(memoryKey)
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
	if len(private.Get(memoryKey)) == 0 {
		state = withWhatAttributesTell(state)
	}
	return state, err
}

// Save replaces all of the provider's private state.
func Save[Record Memory](private Private, record Record) {
	encoded, _ := json.Marshal(record) // Strings and times always encode.
	private.Set(memoryKey, encoded)
	deleteOlderKeys(private)
}
