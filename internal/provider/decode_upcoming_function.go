package provider

import (
	"context"

	"terraform-provider-epm/internal/accessfile"

	"github.com/hashicorp/terraform-plugin-framework/function"
)

type decodeUpcomingFunction struct{}

func newDecodeUpcomingFunction() function.Function { return decodeUpcomingFunction{} }

func (decodeUpcomingFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "decode_upcoming"
}

func (decodeUpcomingFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Reads the later changes of access from a CSV file.",
		MarkdownDescription: "Returns a map from each later moment at which the result of `decode_access` changes to the people who change then, " +
			"for the `upcoming` of `epm_access`.",
		Parameters: []function.Parameter{
			contentParameter(),
			function.StringParameter{Name: "time", MarkdownDescription: "The present time, in RFC 3339. Pass `plantimestamp()`."},
		},
		Return: function.MapReturn{ElementType: usersType},
	}
}

func (decodeUpcomingFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var content, now string
	resp.Error = req.Arguments.Get(ctx, &content, &now)
	if resp.Error != nil {
		return
	}
	file, problem := readAccessFile(content, []string{now})
	if problem != nil {
		resp.Error = problem
		return
	}
	upcoming, err := accessfile.UpcomingAfter(file.rows, file.at)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, err.Error())
		return
	}
	resp.Error = resp.Result.Set(ctx, upcomingValue(upcoming))
}
