package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/peoplecsv"
)

var rowType = types.MapType{ElemType: types.StringType}

func newDecodeRowsFunction() function.Function {
	return decodeFunction{
		name:    "decode_rows",
		summary: "Reads every column of a CSV file of people.",
		description: "Returns a list with one map for each row, from heading to trimmed cell, so that a `for` expression can filter the rows. " +
			"It reads the same files as `decode_logins`.",
		returns: function.ListReturn{ElementType: rowType},
		decode: func(content, column string) (attr.Value, error) {
			rows, err := peoplecsv.Rows(content, column)
			return rowList(rows), err
		},
	}
}

func rowList(rows []map[string]string) types.List {
	elements := make([]attr.Value, len(rows))
	for i, row := range rows {
		cells := make(map[string]attr.Value, len(row))
		for heading, cell := range row {
			cells[heading] = types.StringValue(cell)
		}
		elements[i] = types.MapValueMust(types.StringType, cells)
	}
	return types.ListValueMust(rowType, elements)
}
