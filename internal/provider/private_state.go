package provider

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// privateState is the framework's, whose type is not exported.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// privateList is a key of private state that holds a JSON list. Each is part of
// the state format.
type privateList[Element any] string

func (key privateList[Element]) load(ctx context.Context, private privateState, diags *diag.Diagnostics) (list []Element) {
	encoded, problems := private.GetKey(ctx, string(key))
	diags.Append(problems...)
	if len(encoded) > 0 {
		if err := json.Unmarshal(encoded, &list); err != nil {
			diags.AddError("Damaged private state", string(key)+" cannot be read: "+err.Error())
		}
	}
	return list
}

func (key privateList[Element]) save(ctx context.Context, private privateState, list []Element, diags *diag.Diagnostics) {
	var encoded []byte // SetKey deletes the key if this stays nil.
	if len(list) > 0 {
		encoded, _ = json.Marshal(list) // Strings and times always encode.
	}
	diags.Append(private.SetKey(ctx, string(key), encoded)...)
}

// refusedKey holds the logins whose removal EPM refused in a resource's last apply.
const refusedKey privateList[string] = "refused_logins"
