package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"

	"terraform-provider-epm/internal/peoplecsv"
)

func newDecodeLoginsByGroupFunction() function.Function {
	return decodeFunction{
		name:        "decode_logins_by_group",
		summary:     "Reads the logins in a CSV file, group by group.",
		description: "Returns a map of group name to logins. The group column has the heading `Group` or `Group Name`.",
		returns:     function.MapReturn{ElementType: stringListType},
		decode: func(content, column string) (attr.Value, error) {
			groups, err := peoplecsv.LoginsByGroup(content, column)
			return stringListMap(groups), err
		},
	}
}
