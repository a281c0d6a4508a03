package epmsim

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
)

type listRequest struct {
	Group   string   `json:"groupname,omitempty"`
	Members *bool    `json:"members,omitempty"`
	Types   []string `json:"type,omitempty"`
	Roles   *bool    `json:"roles,omitempty"`
}

type listedUser struct {
	Login     string `json:"userlogin"`
	FirstName string `json:"firstname"`
	LastName  string `json:"lastname"`
	Email     string `json:"email"`
}

type listedGroup struct {
	Name        string `json:"groupname"`
	Description string `json:"description"`
	Type        string `json:"type"`
	Identity    string `json:"identity,omitempty"`
	// Members is a listedMembers, or raw JSON for the shapes of an empty group.
	Members any          `json:"members,omitempty"`
	Roles   []listedRole `json:"roles,omitempty"`
}

type listedRole struct {
	Name string `json:"rolename"`
}

type listedMembers struct {
	Users  []listedUser  `json:"users"`
	Groups []listedGroup `json:"groups"`
}

func (s *Sim) list(w http.ResponseWriter, r *http.Request, body []byte) {
	request, ok := decodeStrictly[listRequest](body)
	if !ok {
		s.refuseV2(w, r, "SIM-REQUEST", "The body may hold only groupname, type, members and roles.")
		return
	}
	lag := s.nextReadLag()
	listed := []listedGroup{}
	for _, g := range s.listOrder(lag) {
		if fold(g.name) == s.omitted {
			continue
		}
		if s.selects(request.Group, g.name) && (request.Types == nil || slices.Contains(request.Types, g.kind)) {
			listed = append(listed, s.listedGroup(g, request, lag))
		}
	}
	switch noMatch := len(listed) == 0 && request.Group != ""; {
	case noMatch && s.quirks.NoMatch == NoMatchIsRefused:
		s.refuseV2(w, r, "SIM-NO-MATCH", "No group matches.")
	case noMatch && s.quirks.NoMatch == NoMatchIsNull:
		writeV2(s, w, r, 0, []listedGroup(nil))
	default:
		writeV2(s, w, r, 0, listed)
	}
}

// listOrder is by name in reverse, so that a substring match comes before the exact one.
func (s *Sim) listOrder(lag time.Duration) []*group {
	groups := slices.SortedFunc(maps.Values(s.groups.shown(lag)), func(a, b *group) int { return strings.Compare(fold(b.name), fold(a.name)) })
	switch s.quirks.Twins {
	case TwinsListedFirst:
		return slices.Concat(s.twins, groups)
	case TwinsListedLast:
		return slices.Concat(groups, s.twins)
	default:
		return groups
	}
}

func (s *Sim) listedGroup(g *group, request listRequest, lag time.Duration) listedGroup {
	entry := listedGroup{Name: g.name, Description: g.description, Type: g.kind, Identity: g.identity}
	if request.Members != nil && *request.Members && !s.quirks.HideMembers {
		entry.Members = s.membersOf(g, lag)
	}
	if request.Roles != nil && *request.Roles {
		for _, name := range g.roles {
			entry.Roles = append(entry.Roles, listedRole{name})
		}
	}
	return entry
}

func (s *Sim) listedUser(key string) listedUser {
	account := s.users[key]
	user := listedUser{Login: account.Login, FirstName: "Given", LastName: "Family"}
	if !s.quirks.NoEmails {
		user.Email = account.Email
	}
	return user
}

func (s *Sim) selects(filter, name string) bool {
	switch {
	case filter == "":
		return true
	case s.quirks.Filter == FilterExactly:
		return name == filter
	case s.quirks.Filter == FilterBySubstring:
		return strings.Contains(fold(name), fold(filter))
	}
	return fold(name) == fold(filter)
}

func (s *Sim) membersOf(g *group, lag time.Duration) any {
	members := listedMembers{Users: []listedUser{}, Groups: []listedGroup{}}
	for key := range g.members.shown(lag) {
		if key == s.omitted {
			continue
		}
		if !s.quirks.HideRolelessUsers || s.hasPredefinedRole(key) {
			members.Users = append(members.Users, s.listedUser(key))
		}
	}
	for _, name := range g.nested {
		if nested := s.group(name); nested != nil {
			members.Groups = append(members.Groups, listedGroup{Name: nested.name, Description: nested.description, Type: nested.kind})
		}
	}
	if len(members.Users)+len(members.Groups) == 0 {
		switch s.quirks.EmptyMembers {
		case EmptyMembersAsArray:
			return json.RawMessage("[]")
		case EmptyMembersAsNull:
			return json.RawMessage("null")
		case EmptyMembersAbsent:
			return nil
		case EmptyMembersAsObject:
		}
	}
	return members
}
