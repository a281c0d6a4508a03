package provider

import (
	"maps"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// These read values as they come from Terraform, whose types the schema has fixed. So As
// fails only for an unknown value, which then reads as null does: as the zero value.

// rawEntries returns the attributes of an object, or the elements of a map. Callers must not change them.
func rawEntries(value tftypes.Value) map[string]tftypes.Value {
	var entries map[string]tftypes.Value
	_ = value.As(&entries)
	return entries
}

func rawStrings(list tftypes.Value) []string {
	var elements []tftypes.Value
	_ = list.As(&elements)
	texts := make([]string, len(elements))
	for i, element := range elements {
		_ = element.As(&texts[i])
	}
	return texts
}

var rawStringListType = tftypes.List{ElementType: tftypes.String}

func rawStringList(texts []string) tftypes.Value {
	elements := make([]tftypes.Value, len(texts))
	for i, text := range texts {
		elements[i] = tftypes.NewValue(tftypes.String, text)
	}
	return tftypes.NewValue(rawStringListType, elements)
}

func rawBool(value tftypes.Value) bool {
	var isTrue bool
	_ = value.As(&isTrue)
	return isTrue
}

// withAttribute replaces one attribute of an object. The framework's SetAttribute would
// build every other attribute again.
func withAttribute(object tftypes.Value, name string, value tftypes.Value) tftypes.Value {
	attributes := maps.Clone(rawEntries(object))
	attributes[name] = value
	return tftypes.NewValue(object.Type(), attributes)
}
