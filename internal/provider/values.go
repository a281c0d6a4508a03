package provider

import (
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// These conversions keep null and nil, and empty and empty, together. They
// bypass the framework's reflection, which is slow on long lists.

var stringListType = types.ListType{ElemType: types.StringType}

func stringList(values []string) types.List {
	if values == nil {
		return types.ListNull(types.StringType)
	}
	elements := make([]attr.Value, len(values))
	for i, value := range values {
		elements[i] = types.StringValue(value)
	}
	return types.ListValueMust(types.StringType, elements)
}

// sortedList is never null.
func sortedList(values []string) types.List {
	sorted := append([]string{}, values...)
	slices.Sort(sorted)
	return stringList(sorted)
}

// knownStrings leaves out the elements that are not known yet.
func knownStrings(list types.List) []string {
	if list.IsNull() {
		return nil
	}
	values := []string{}
	for _, element := range list.Elements() {
		if value, ok := element.(types.String); ok && !value.IsUnknown() {
			values = append(values, value.ValueString())
		}
	}
	return values
}

func stringListMap(lists map[string][]string) types.Map {
	if lists == nil {
		return types.MapNull(stringListType)
	}
	elements := make(map[string]attr.Value, len(lists))
	for key, list := range lists {
		elements[key] = stringList(list)
	}
	return types.MapValueMust(stringListType, elements)
}

func stringListsOf(m types.Map) map[string][]string {
	if m.IsNull() {
		return nil
	}
	lists := map[string][]string{}
	for key, element := range m.Elements() {
		if list, ok := element.(types.List); ok {
			lists[key] = knownStrings(list)
		}
	}
	return lists
}

func stringOrNull(value string) types.String {
	if value == "" {
		return types.StringNull()
	}
	return types.StringValue(value)
}

// isPartial reports whether more elements are known only after apply.
func isPartial(list types.List) bool {
	return list.IsUnknown() || slices.ContainsFunc(list.Elements(), attr.Value.IsUnknown)
}

// timestamp is null for the zero time.
func timestamp(at time.Time) types.String {
	if at.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(at.UTC().Format(time.RFC3339))
}

// objectMap is never null.
func objectMap[V any](of types.ObjectType, values map[string]V, attributes func(V) map[string]attr.Value) types.Map {
	elements := make(map[string]attr.Value, len(values))
	for key, value := range values {
		elements[key] = types.ObjectValueMust(of.AttrTypes, attributes(value))
	}
	return types.MapValueMust(of, elements)
}

// objectsOf is never nil.
func objectsOf[V any](m types.Map, value func(attributes map[string]attr.Value) V) map[string]V {
	values := map[string]V{}
	for key, element := range m.Elements() {
		if object, ok := element.(types.Object); ok {
			values[key] = value(object.Attributes())
		}
	}
	return values
}
