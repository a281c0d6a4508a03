package provider

import (
	"context"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/settings"
)

type providerModel struct {
	URL               *string     `tfsdk:"url"`
	Username          *string     `tfsdk:"username"`
	Password          *string     `tfsdk:"password"`
	AccessToken       *string     `tfsdk:"access_token"`
	OAuth             *oauthModel `tfsdk:"oauth"`
	CACertificate     *string     `tfsdk:"ca_certificate"`
	APIVersion        *string     `tfsdk:"api_version"`
	MaxConcurrentJobs types.Int64 `tfsdk:"max_concurrent_jobs"`
	Strict            *bool       `tfsdk:"strict"`
	RemovalLimit      *int64      `tfsdk:"removal_limit"`
	AuditLog          *string     `tfsdk:"audit_log"`
	PreviousURL       *string     `tfsdk:"previous_url"`
}

type oauthModel struct {
	TokenURL         *string `tfsdk:"token_url"`
	ClientID         *string `tfsdk:"client_id"`
	ClientSecret     *string `tfsdk:"client_secret"`
	Scope            *string `tfsdk:"scope"`
	PrivateKey       *string `tfsdk:"private_key"`
	KeyID            *string `tfsdk:"key_id"`
	Audience         *string `tfsdk:"audience"`
	RefreshTokenFile *string `tfsdk:"refresh_token_file"`
}

func (m providerModel) arguments() settings.Arguments {
	return settings.Arguments{
		URL: m.URL, CACertificate: m.CACertificate, APIVersion: m.APIVersion,
		Username: m.Username, Password: m.Password, AccessToken: m.AccessToken,
		OAuth: (*settings.OAuth)(m.OAuth), MaxConcurrentJobs: m.MaxConcurrentJobs.ValueInt64(),
		RemovalLimit: m.RemovalLimit, AuditLog: m.AuditLog,
	}
}

func (*epmProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	text := func(argument, description string) schema.StringAttribute {
		return schema.StringAttribute{Optional: true, MarkdownDescription: description + " Variable: `" + settings.VariableFor(argument) + "`."}
	}
	secret := func(argument, description string) schema.StringAttribute {
		attribute := text(argument, description)
		attribute.Sensitive = true
		return attribute
	}
	apiVersion := text("api_version", "How `epm_group_user_removal` sends a removal. `v1`, the default, uploads a file and runs a job. "+
		"`v2` is one call, with no file and no need for the Migrations role.")
	apiVersion.Validators = []validator.String{stringvalidator.RegexMatches(
		regexp.MustCompile(`^\x{feff}?\s*(v1|v2)?\s*$`), `must be "v1" or "v2"`)}

	resp.Schema = schema.Schema{
		MarkdownDescription: "Removes users from groups in Oracle Cloud EPM Access Control, and checks that they stay out. " +
			"It also manages the groups and roles of people who join, move and leave.",
		Attributes: map[string]schema.Attribute{
			"url": text("url", "The environment's address. You can copy it from the browser: the provider drops `/epmcloud`, "+
				"`/HyperionPlanning`, `/workspace` or `/interop`, and everything after it. Any other path is kept as a gateway's prefix. "+
				"The scheme must be `https`, except on loopback."),
			"username":     text("username", "The login to sign in as, with `password` or `oauth.private_key`. Give no `domain.` prefix."),
			"password":     secret("password", "The user's password. It cannot work for an account under MFA or single sign-on."),
			"access_token": secret("access_token", "An OAuth 2 bearer token that you already have. The provider does not renew it, so it must be valid for the whole run."),
			"oauth": schema.SingleNestedAttribute{
				Optional: true,
				MarkdownDescription: "Signs in with OAuth 2. The provider uses the JWT grant if `private_key` is set, " +
					"and the refresh grant if `refresh_token_file` is set.",
				Attributes: map[string]schema.Attribute{
					"token_url": text("oauth.token_url", "The identity domain's token endpoint, such as "+
						"`https://idcs-ID.identity.oraclecloud.com/oauth2/v1/token`."),
					"client_id":     text("oauth.client_id", "The ID of the application registered in the identity domain."),
					"client_secret": secret("oauth.client_secret", "The application's secret. The JWT grant needs it. A public client has none."),
					"scope": text("oauth.scope", "For the JWT grant: `urn:opc:serviceInstanceID=IDurn:opc:resource:consumer::all`, "+
						"with nothing before the second `urn`. A refresh token carries its own scope."),
					"private_key": secret("oauth.private_key", "For the JWT grant: the content of an unencrypted RSA key in PEM, PKCS#1 or PKCS#8, "+
						"with any line ends. Pass a UTF-16 file through `filebase64`."),
					"key_id": text("oauth.key_id", "For the JWT grant: the alias under which the key's certificate was imported."),
					"audience": text("oauth.audience", "For the JWT grant: the assertion's `aud`. By default it names both "+
						"`https://identity.oraclecloud.com/` and the host of `token_url`."),
					"refresh_token_file": text("oauth.refresh_token_file", "The path of a file that holds a refresh token. "+
						"Each token works once, so the provider replaces the file. Its folder must be writable, and must be kept between runs."),
				},
			},
			"ca_certificate": text("ca_certificate", "More certificates to trust, in PEM. Use it for a gateway or proxy whose certificate comes from a private authority."),
			"api_version":    apiVersion,
			"strict": schema.BoolAttribute{
				Optional: true,
				MarkdownDescription: "If true, a plan fails when it finds a problem, or cannot check access. " +
					"Variable: `EPM_STRICT` (`true`, `false`, `1` or `0`).",
			},
			"removal_limit": schema.Int64Attribute{
				Optional: true,
				MarkdownDescription: "The greatest number of people who may lose any access in one run. A plan or an apply over the limit is an error. " +
					"The default is 20, which does not count what `epm_group_user_removal` takes. Variable: `EPM_REMOVAL_LIMIT`.",
				Validators: []validator.Int64{int64validator.AtLeast(0)},
			},
			"audit_log": text("audit_log", "The path of a file to which the provider appends every write, before and after it is sent."),
			"previous_url": schema.StringAttribute{
				Optional: true,
				MarkdownDescription: "The old address of an environment that has moved. State that names the old address then takes the new one. " +
					"It has no variable, so that a reviewer always sees it.",
			},
			"max_concurrent_jobs": schema.Int64Attribute{
				Optional:            true,
				MarkdownDescription: "How many jobs and other writes may run at once. The default is 4. Writes to one group or role never overlap.",
				Validators:          []validator.Int64{int64validator.AtLeast(1)},
			},
		},
	}
}
