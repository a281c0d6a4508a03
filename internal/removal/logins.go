// Package removal holds the rules of removing users from a group: what to send,
// what a result means, and what a reviewer should know first. It does no I/O.
package removal

import "terraform-provider-epm/internal/ident"

// Logins is a set of logins that keeps the order and spelling in which they were
// first written, trimmed. The zero value is empty.
type Logins struct {
	names []string
	index map[string]int
}

// NewLogins drops repeats, whatever their case.
func NewLogins(names []string) Logins {
	l := Logins{names: make([]string, 0, len(names)), index: make(map[string]int, len(names))}
	for _, name := range names {
		key := ident.Key(name)
		if _, repeat := l.index[key]; !repeat {
			l.index[key] = len(l.names)
			l.names = append(l.names, ident.Trim(name))
		}
	}
	return l
}

// Names is never nil for a set made by NewLogins. Callers must not change it.
func (l Logins) Names() []string { return l.names }

// Len counts the logins.
func (l Logins) Len() int { return len(l.names) }

// Has reports whether the set holds the login, in any spelling.
func (l Logins) Has(login string) bool {
	_, ok := l.spelling(login)
	return ok
}

func (l Logins) spelling(login string) (string, bool) {
	if i, ok := l.index[ident.Key(login)]; ok {
		return l.names[i], true
	}
	return "", false
}

// Among returns the logins that are in any of the lists. It is never nil.
func (l Logins) Among(lists ...[]string) []string { return l.pick(true, lists...) }

// Except returns the logins that are not in the list. It is never nil.
func (l Logins) Except(list []string) []string { return l.pick(false, list) }

func (l Logins) pick(wanted bool, lists ...[]string) []string {
	found := make([]bool, len(l.names))
	for _, list := range lists {
		for _, login := range list {
			if i, ok := l.index[ident.Key(login)]; ok {
				found[i] = true
			}
		}
	}
	picked := []string{}
	for i, name := range l.names {
		if found[i] == wanted {
			picked = append(picked, name)
		}
	}
	return picked
}
