package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
)

func unresolvedAttribute() schema.Attribute {
	return schema.ListAttribute{
		Computed:            true,
		ElementType:         types.StringType,
		MarkdownDescription: "One sentence for each [problem](../index.md#problems), sorted. After 20, a last one counts the rest.",
	}
}

func allowUnknownLoginsAttribute() schema.Attribute {
	return schema.ListAttribute{
		Optional:    true,
		ElementType: types.StringType,
		Validators:  []validator.List{namesValidator{}},
		MarkdownDescription: "The logins that are spelt rightly although EPM does not know them, such as a deleted or deactivated account. " +
			"They stay watched. A name that is not in `logins` is ignored.",
	}
}

func unresolvedValue(unresolved access.Unresolved) types.List {
	return stringList(message.Unresolved(unresolved.Problems))
}
