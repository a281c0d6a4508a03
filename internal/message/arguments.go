package message

import (
	"errors"
	"fmt"

	"terraform-provider-epm/internal/peoplecsv"
)

// InvalidLogins puts all of a list's faults in one message. holdsFile means that a login has several lines.
func InvalidLogins(problems []string, holdsFile bool) (m Messages) {
	var advice string
	if holdsFile {
		advice = `A login of several lines may be a whole file. To read the logins in a file, write: logins = provider::epm::decode_logins(filebase64("leavers.csv"))`
	}
	if len(problems) > 0 {
		m.Fail(Logins, plural(len(problems), "Invalid login", "Invalid logins"), firstFew(problems, ""), "Positions count from 0.", advice)
	}
	return m
}

// InvalidNames is InvalidLogins, for a list of any names.
func InvalidNames(argument Argument, problems []string) Messages {
	var m Messages
	if len(problems) > 0 {
		m.Fail(argument, plural(len(problems), "Invalid name", "Invalid names"), firstFew(problems, ""), "Positions count from 0.")
	}
	return m
}

// InvalidEntries puts all mistakes in users, or in upcoming, in one message.
func InvalidEntries(argument Argument, problems []string) Messages {
	var m Messages
	if len(problems) > 0 {
		m.Fail(argument, fmt.Sprintf("Invalid %s in %s", plural(len(problems), "entry", "entries"), argument), firstFew(problems, ""))
	}
	return m
}

// TooManyPeople is an epm_access over the limit.
func TooManyPeople(count, limit int) Messages {
	var m Messages
	m.Fail(Users, "Too many people", fmt.Sprintf("users has %d people, and epm_access takes at most %d. "+
		"Drop past leavers, or manage the largest groups with epm_group_membership.", count, limit))
	return m
}

// AccessFileFailure says why decode_access could not read a file, and what to do.
func AccessFileFailure(err error) string {
	missing, ok := errors.AsType[*peoplecsv.NoLoginColumnError](err)
	if !ok {
		return err.Error()
	}
	if missing.MayBePath {
		return fmt.Sprintf(`%v. Pass the file's content, not its path: filebase64(path)`, err)
	}
	if missing.MayLackHeader {
		return fmt.Sprintf(`%v. Start the file with the header "User Login,Role,Group"`, err)
	}
	return fmt.Sprintf(`%v. Give the column that holds the logins the heading "User Login"`, err)
}

// TooManyLogins is a list over the limit.
func TooManyLogins(count, limit int, splittable bool) (m Messages) {
	advice := "Split it over several resources with chunklist."
	if !splittable {
		advice = "An exclusive list cannot be split, because each part would remove the logins of the other parts. " +
			"For a list this long, use the resource without _exclusive in its name."
	}
	m.Fail(Logins, "Too many logins", fmt.Sprintf("The list has %d logins, and one resource takes at most %d. %s", count, limit, advice))
	return m
}

// FileFailure says why a function could not read a login file, and what to do.
func FileFailure(function string, err error) string {
	missing, ok := errors.AsType[*peoplecsv.NoLoginColumnError](err)
	if !ok {
		return err.Error()
	}
	if missing.MayBePath {
		return fmt.Sprintf("%v. Pass the file's content, not its path: provider::epm::%s(filebase64(path))", err, function)
	}
	if missing.Suggested != "" {
		return fmt.Sprintf("%v. Name the column that holds the logins: provider::epm::%s(filebase64(path), %q)", err, function, missing.Suggested)
	}
	advice := "If a column holds each person's own login, name that column"
	if missing.MayLackHeader {
		advice = `Start the file with the header "User Login", or name its login column`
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
