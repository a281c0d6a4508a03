package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/function"

	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/peoplecsv"
)

type decodeAccessFunction struct{}

func newDecodeAccessFunction() function.Function { return decodeAccessFunction{} }

func (decodeAccessFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "decode_access"
}

func (decodeAccessFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Reads who has which groups and roles from a CSV file.",
		MarkdownDescription: "Returns a map from each login to its `groups` and `roles`, for the `users` of `epm_access`. " +
			"A row can have a first and a last day.",
		Parameters: []function.Parameter{contentParameter()},
		VariadicParameter: function.StringParameter{
			Name:                "time",
			MarkdownDescription: "The time that decides which dated rows count, in RFC 3339. Pass `plantimestamp()`. A file with no dates does not need it. Give at most one.",
		},
		Return: function.MapReturn{ElementType: accessType},
	}
}

func (decodeAccessFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var content string
	var times []string
	resp.Error = req.Arguments.Get(ctx, &content, &times)
	if resp.Error != nil {
		return
	}
	if len(times) > 1 {
		resp.Error = function.NewArgumentFuncError(1, "give one time, or leave the argument out")
		return
	}
	file, problem := readAccessFile(content, times)
	if problem != nil {
		resp.Error = problem
		return
	}
	resp.Error = resp.Result.Set(ctx, usersValue(accessfile.UsersOn(file.rows, file.at)))
}

// accessFile is a file, and the time at which it is read.
type accessFile struct {
	rows []peoplecsv.AccessRow
	at   time.Time
}

// readAccessFile accepts at most one time. A file with no dates needs none.
func readAccessFile(content string, times []string) (accessFile, *function.FuncError) {
	rows, err := peoplecsv.AccessRows(content)
	if err != nil {
		return accessFile{}, function.NewArgumentFuncError(0, message.AccessFileFailure(err))
	}
	file := accessFile{rows: rows}
	if len(times) == 1 {
		file.at, err = parseTime(times[0])
		if err != nil {
			return accessFile{}, function.NewArgumentFuncError(1,
				fmt.Sprintf(`%.60q is not a time in RFC 3339, such as "2027-02-26T08:00:00Z"; pass plantimestamp()`, times[0]))
		}
	} else if line := firstDatedLine(rows); line > 0 {
		return accessFile{}, function.NewArgumentFuncError(0,
			fmt.Sprintf("line %d has a date, so the function needs the time too: provider::epm::decode_access(filebase64(path), plantimestamp())", line))
	}
	if err := accessfile.CheckLeaversRows(rows, file.at); err != nil {
		return accessFile{}, function.NewArgumentFuncError(0, err.Error())
	}
	return file, nil
}

// firstDatedLine is zero if no row has a date.
func firstDatedLine(rows []peoplecsv.AccessRow) int {
	for _, row := range rows {
		if !row.From.IsZero() || !row.Until.IsZero() {
			return row.Line
		}
	}
	return 0
}
