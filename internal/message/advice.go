package message

import (
	"errors"
	"net/http"

	"terraform-provider-epm/internal/epm"
)

const signInSummary = "Could not sign in to EPM"

// failureSummary gives sign-in failures one summary, whatever met them.
func failureSummary(err error, otherwise string) string {
	if epm.IsSignInFailure(err) {
		return signInSummary
	}
	return otherwise
}

// explain gives an error from the client, and what to do about it.
func explain(err error) string {
	var advice string
	if fault, ok := errors.AsType[*epm.Error](err); ok {
		advice = Advice(fault)
	}
	if isAuditFailure(err) {
		advice = "The provider sends no write that it cannot record first. " + auditLogAdvice
	}
	return paragraphs(indented([]string{err.Error()}), advice)
}

const maintenanceLength = "That usually lasts up to an hour. An upgrade can make it longer, and in the extra time only Service Administrators get in."

const passwordCauses = "the account is under MFA or single sign-on (use oauth), its password has expired, " +
	`or the username has a "domain." prefix, which EPM no longer accepts`

// Advice says what to do about a failed call. It quotes nothing from EPM.
func Advice(fault *epm.Error) string {
	isTurnedAway := fault.HTTPStatus == http.StatusUnauthorized || fault.HTTPStatus == http.StatusForbidden
	if isTurnedAway && fault.IsPage {
		return paragraphs(adviceByKind(fault), perimeterAdvice)
	}
	return adviceByKind(fault)
}

const perimeterAdvice = "The reply is a web page, so a network perimeter may have refused this machine. " +
	"Oracle's perimeters admit only listed addresses, and a hosted CI runner has no fixed one. Use a runner or a proxy whose address is listed."

func adviceByKind(fault *epm.Error) string {
	switch fault.Kind {
	case epm.Unreachable:
		return "Check " + addressArgument(fault.Call) + ", the network, and HTTPS_PROXY if you need a proxy."
	case epm.Untrusted:
		return "The server's certificate is not trusted. If a gateway or proxy signs it, give that authority's PEM " +
			"in ca_certificate (EPM_CA_CERTIFICATE). If it names another host, check " + addressArgument(fault.Call) + "."
	case epm.NotHTTPS:
		return "This server does not use https, which is assumed for an address with no scheme. " +
			`If it runs on this machine, as the simulator does, start ` + addressArgument(fault.Call) + ` with "http://".`
	case epm.Unavailable:
		if fault.HTTPStatus == http.StatusServiceUnavailable && fault.Call != epm.CallToken {
			return "This looks like EPM's daily maintenance. " + maintenanceLength
		}
		return "The service is not answering. If this is the hour of EPM's daily maintenance, wait for it to end."
	case epm.Throttled:
		return "EPM is limiting requests. A lower max_concurrent_jobs sends fewer."
	case epm.Forbidden:
		return roleAdvice(fault.Call)
	case epm.NotOffered:
		return "Nothing at that address serves this call. Check " + addressArgument(fault.Call) + ", and any gateway's rules."
	case epm.Diverted:
		return "This did not come from the API, and may be a sign-in or maintenance page. Check " + addressArgument(fault.Call) +
			" and the credentials. A password fails if " + passwordCauses + "."
	case epm.JobLost:
		return "EPM no longer knows this job, which can happen across maintenance."
	case epm.BadPassword:
		return "EPM rejected the username and password. The provider did not try them again, because that could lock the account. " +
			"If they are typed correctly, the usual causes are that " + passwordCauses + "."
	case epm.BadToken:
		return "EPM rejected the access token. It may have expired, or it may not belong to a user of this environment."
	case epm.WrongAudience:
		return "The token was not issued for this environment. In the identity domain, open the EPM service's own entry under " +
			"Oracle Cloud Services, not the OAuth client, and add the environment's URL as a secondary audience. Check oauth.scope too."
	case epm.BadGrant:
		return "The identity domain refused to issue a token. Check oauth.client_id and oauth.client_secret, and for the JWT grant " +
			"also oauth.scope, username, this machine's clock, that the client's type is Trusted, " +
			"and that oauth.key_id is the alias of the key's certificate."
	case epm.BadRefreshToken:
		return "A refresh token works once and lasts 7 days by default, and this one has been used or is too old. Get a new one with the device code flow " +
			`(see the guide "Signing in and roles"), and save it as the only line of oauth.refresh_token_file. ` +
			`The EPM service's own entry under Oracle Cloud Services needs "Allow token refresh", and the client needs that service as a resource. ` +
			"Never copy that file: the next run uses the token, and then the copy no longer works."
	case epm.BadTokenFile:
		return "oauth.refresh_token_file (EPM_OAUTH_REFRESH_TOKEN_FILE) must be the path of a file that holds the token, " +
			"in a folder where the provider can create and replace files."
	case epm.FailedStatus:
		if fault.Call == epm.CallUpload || fault.Call == epm.CallList || fault.Call == epm.CallReport {
			return roleAdvice(fault.Call) // A missing role can come as a refusal in the body.
		}
	case epm.NoRoles:
		return "The account that the provider signs in with holds a predefined role, so this report must be incomplete. " + roleAdvice(fault.Call)
	case epm.NeedsPassword:
		return "EPM accepts this token for other calls, so role calls may need a password: sign in with username and password."
	case epm.ServerFault:
		if fault.Call != epm.CallToken {
			return "EPM can answer like this during its daily maintenance. " + maintenanceLength
		}
	case epm.Broken, epm.Malformed:
	}
	return ""
}

func addressArgument(call epm.Call) string {
	if call == epm.CallToken {
		return "oauth.token_url"
	}
	return "url"
}

func roleAdvice(call epm.Call) string {
	const needs = "This call needs Service Administrator, or any predefined role together with "
	switch call {
	case epm.CallUpload, epm.CallDelete:
		return needs + `"Migrations - Administer". With api_version = "v2" there is no file, and no need for that role.`
	case epm.CallSubmit, epm.CallPoll:
		return needs + `"Access Control - Manage". Oracle also says that only a Service Administrator can run this job; ` +
			`if the account has the role, try api_version = "v2".`
	case epm.CallAssign, epm.CallUnassign:
		return needs + `"Access Control - Manage" for a granular role, or Identity Domain Administrator for a predefined one.`
	case epm.CallAddGroup, epm.CallRemoveGroup:
		return needs + `"Access Control - Manage". Oracle also says that only a Service Administrator can add and delete groups.`
	case epm.CallRemove, epm.CallAdd, epm.CallUpdateGroup, epm.CallListRoles:
		return needs + `"Access Control - Manage".`
	case epm.CallList, epm.CallReport:
		return needs + `"Access Control - View" or "Access Control - Manage".`
	case epm.CallToken:
	}
	return "The identity domain, or a gateway in front of it, does not allow this request."
}
