package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-epm/internal/stored"
)

// privateState is the framework's, whose type is not exported.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// privateKeys is privateState within one call of Terraform's.
type privateKeys struct {
	ctx   context.Context
	state privateState
	diags *diag.Diagnostics
}

func (p privateKeys) Get(key string) []byte {
	value, problems := p.state.GetKey(p.ctx, key)
	p.diags.Append(problems...)
	return value
}

func (p privateKeys) Set(key string, value []byte) {
	p.diags.Append(p.state.SetKey(p.ctx, key, value)...)
}

func loadMemory[Record stored.Memory](ctx context.Context, private privateState, diags *diag.Diagnostics) Record {
	record, err := stored.Load[Record](privateKeys{ctx, private, diags})
	addDamagedState(diags, err)
	return record
}

func addDamagedState(diags *diag.Diagnostics, err error) {
	if err != nil {
		diags.AddError("Damaged private state", err.Error())
	}
}

func saveMemory[Record stored.Memory](ctx context.Context, private privateState, record Record, diags *diag.Diagnostics) {
	stored.Save(privateKeys{ctx, private, diags}, record)
}
