package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// decodeFunction is a function of (content[, column]) that reads a login file.
type decodeFunction struct {
	name, summary, description string
	returns                    function.Return
	decode                     func(content, column string) (attr.Value, error)
}

func (f decodeFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = f.name
}

func (f decodeFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary:             f.summary,
		MarkdownDescription: f.description,
		Parameters:          []function.Parameter{contentParameter()},
		VariadicParameter: function.StringParameter{
			Name:                "column",
			MarkdownDescription: "The heading of the login column, if it is not `User Login`, `Login` or `User`. Give at most one.",
		},
		Return: f.returns,
	}
}

func contentParameter() function.Parameter {
	return function.StringParameter{
		Name:                "content",
		MarkdownDescription: "The content of the file, up to 32 MiB. Pass `filebase64(path)`, which works with any encoding. Plain text works too.",
	}
}

func (f decodeFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var content, column string
	var columns []string
	resp.Error = req.Arguments.Get(ctx, &content, &columns)
	if resp.Error != nil {
		return
	}
	if len(columns) > 0 {
		column = ident.Trim(columns[0])
		if column == "" || len(columns) > 1 {
			resp.Error = function.NewArgumentFuncError(1, "give the heading of one column, or leave the argument out")
			return
		}
	}
	value, err := f.decode(content, column)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, message.FileFailure(f.name, err))
		return
	}
	resp.Error = resp.Result.Set(ctx, value)
}
