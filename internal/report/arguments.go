package report

import (
	"errors"
	"fmt"

	"terraform-provider-epm/internal/logincsv"
)

// InvalidLogins puts all of a list's faults in one message.
func InvalidLogins(problems []string) (m Messages) {
	if len(problems) > 0 {
		m.Fail(Logins, plural(len(problems), "Invalid login", "Invalid logins"), firstFew(problems, ""), "Positions count from 0.")
	}
	return m
}

// TooManyLogins is a list over the limit.
func TooManyLogins(count, limit int, splittable bool) (m Messages) {
	advice := "Split it over several resources with chunklist."
	if !splittable {
		advice = "An exclusive list must stay whole, since each part would remove the others. Use the plain resource for a list this long."
	}
	m.Fail(Logins, "Too many logins", fmt.Sprintf("The list has %d logins, and one resource takes at most %d. %s", count, limit, advice))
	return m
}

// FileFailure says why a function could not read a login file, and what to do.
func FileFailure(function string, err error) string {
	missing, ok := errors.AsType[*logincsv.NoLoginColumnError](err)
	if !ok {
		return err.Error()
	}
	if missing.Suggested != "" {
		return fmt.Sprintf("%v. Name the one that holds the logins: provider::epm::%s(filebase64(path), %q)", err, function, missing.Suggested)
	}
	advice := "If one holds each person's own login, name it"
	if len(missing.Columns) == 1 {
		advice = "Pass the file's content, not its path, and give it a header row or name its login column"
	}
	return fmt.Sprintf(`%v. %s: provider::epm::%s(filebase64(path), "Heading")`, err, advice, function)
}

// NoImport is an import of a resource that has nothing to adopt. effect says what
// its first apply does.
func NoImport(effect string) (m Messages) {
	m.Fail(NoArgument, "No import is needed",
		"This resource states a fact about some logins, and stands for no object in EPM. Declare it and apply. That is safe at any time: "+effect+".")
	return m
}
