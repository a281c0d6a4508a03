package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/peoplecsv"
)

func newDecodeLoginsFunction() function.Function {
	return decodeFunction{
		name:    "decode_logins",
		summary: "Reads the logins in a CSV file.",
		description: "Returns the logins in a CSV file, in file order and without repeats. It reads the files that EPM Automate takes, " +
			"Excel's exports and Access Control's reports. A row that it cannot read is an error, and is never skipped.",
		returns: function.ListReturn{ElementType: types.StringType},
		decode: func(content, column string) (attr.Value, error) {
			logins, err := peoplecsv.Logins(content, column)
			return stringList(logins), err
		},
	}
}
