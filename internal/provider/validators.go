package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// Terraform's plan printer takes time and memory by the square of a list's length.
const maxLogins = 20_000

// undescribed completes a validator. Neither Terraform nor the manual shows a validator's
// description, so each attribute's own description states its rules.
type undescribed struct{}

func (undescribed) Description(context.Context) string         { return "" }
func (undescribed) MarkdownDescription(context.Context) string { return "" }

// nameValidator checks the name of a "group" or a "role".
type nameValidator struct {
	undescribed
	noun string
}

func (v nameValidator) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if req.ConfigValue.IsNull() || req.ConfigValue.IsUnknown() {
		return
	}
	if err := ident.Check(req.ConfigValue.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid "+v.noun+" name", fmt.Sprintf("The %s name %v.", v.noun, err))
	}
}

// loginsAttribute is not a set: the framework compares all pairs of a set's elements.
func loginsAttribute(whose, dropping string, splittable bool) schema.Attribute {
	return schema.ListAttribute{
		Required: true, ElementType: types.StringType, Validators: []validator.List{loginsValidator{splittable: splittable}},
		MarkdownDescription: whose + ". The list may be empty, and may have up to 20,000 logins. Order, letter case, repeats and surrounding spaces do not matter. " + dropping,
	}
}

// loginsValidator reports all bad logins in one diagnostic.
type loginsValidator struct {
	undescribed
	splittable bool
}

func (v loginsValidator) ValidateList(_ context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	elements := req.ConfigValue.Elements()
	if len(elements) > maxLogins {
		addMessages(&resp.Diagnostics, message.TooManyLogins(len(elements), maxLogins, v.splittable))
		return
	}
	holdsFile := slices.ContainsFunc(knownStrings(req.ConfigValue), func(login string) bool { return strings.ContainsAny(ident.Trim(login), "\r\n") })
	addMessages(&resp.Diagnostics, message.InvalidLogins(nameProblems(req.Path.String(), req.ConfigValue), holdsFile))
}

// namesValidator checks a list of logins, groups or roles that has no limit.
type namesValidator struct{ undescribed }

func (namesValidator) ValidateList(_ context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	argument := req.Path.String()
	addMessages(&resp.Diagnostics, message.InvalidNames(message.Argument(argument), nameProblems(argument, req.ConfigValue)))
}

// nameProblems says what is wrong with each known element of a list.
func nameProblems(listName string, list types.List) []string {
	var problems []string
	for i, element := range list.Elements() {
		name, _ := element.(types.String)
		if name.IsUnknown() {
			continue
		}
		if name.IsNull() {
			problems = append(problems, fmt.Sprintf("%s[%d] is null", listName, i))
		} else if err := ident.Check(name.ValueString()); err != nil {
			problems = append(problems, fmt.Sprintf("%s[%d] %v", listName, i, err))
		}
	}
	return problems
}
