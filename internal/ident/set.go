package ident

import "slices"

// Set is a set of names that keeps the order and spelling in which they were
// first written, trimmed. The zero value is empty.
type Set struct {
	names []string
	index map[string]int
}

// NewSet drops repeats, whatever their case.
func NewSet(names []string) Set {
	s := Set{names: make([]string, 0, len(names)), index: make(map[string]int, len(names))}
	for _, name := range names {
		key := Key(name)
		if _, repeat := s.index[key]; !repeat {
			s.index[key] = len(s.names)
			s.names = append(s.names, Trim(name))
		}
	}
	return s
}

// Names is never nil for a set made by NewSet. Callers must not change it.
func (s Set) Names() []string { return s.names }

// Len counts the names.
func (s Set) Len() int { return len(s.names) }

// Has reports whether the set holds the name, in any spelling.
func (s Set) Has(name string) bool {
	_, ok := s.Spelling(name)
	return ok
}

// Spelling returns the set's own spelling of a name that it holds.
func (s Set) Spelling(name string) (string, bool) {
	if i, ok := s.index[Key(name)]; ok {
		return s.names[i], true
	}
	return "", false
}

// Among returns the names that are in any of the lists. It is never nil.
func (s Set) Among(lists ...[]string) []string { return s.pick(true, lists...) }

// Except returns the names that are not in the list. It is never nil.
func (s Set) Except(list []string) []string { return s.pick(false, list) }

func (s Set) pick(wanted bool, lists ...[]string) []string {
	found := make([]bool, len(s.names))
	for _, list := range lists {
		for _, name := range list {
			if i, ok := s.index[Key(name)]; ok {
				found[i] = true
			}
		}
	}
	picked := []string{}
	for i, name := range s.names {
		if found[i] == wanted {
			picked = append(picked, name)
		}
	}
	return picked
}

// Among returns the list's entries that the set holds. Like the method, it picks from its
// first operand, in that operand's order and spelling. It is never nil.
func Among(list []string, set Set) []string {
	return slices.DeleteFunc(append([]string{}, list...), func(name string) bool { return !set.Has(name) })
}

// Except returns the list's entries that the set lacks. It is never nil.
func Except(list []string, set Set) []string {
	return slices.DeleteFunc(append([]string{}, list...), set.Has)
}
