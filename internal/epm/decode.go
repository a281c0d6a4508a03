package epm

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Replies are decoded with the module that Go 1.27 has as encoding/json/v2. It reads
// a list of all groups in one pass, where encoding/json scans each nested value again.
// These options accept whatever encoding/json does.
var lenient = json.JoinOptions(
	json.MatchCaseInsensitiveNames(true),
	jsontext.AllowDuplicateNames(true),
	jsontext.AllowInvalidUTF8(true),
)

// decodeField leaves the zero value for a field that is absent or null.
func decodeField[T any](field jsontext.Value) (T, error) {
	var value T
	if len(field) == 0 {
		return value, nil
	}
	err := json.Unmarshal(field, &value, lenient)
	return value, err
}
