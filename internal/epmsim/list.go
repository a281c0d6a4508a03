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
	Group   string `json:"groupname,omitempty"`
	Members *bool  `json:"members,omitempty"`
}

type listedUser struct {
	Login     string `json:"userlogin"`
	FirstName string `json:"firstname"`
	LastName  string `json:"lastname"`
	Email     string `json:"email"`
}

type listedGroup struct {
	Name        string          `json:"groupname"`
	Description string          `json:"description"`
	Type        string          `json:"type"`
	Members     json.RawMessage `json:"members,omitempty"`
}

type listedMembers struct {
	Users  []listedUser  `json:"users"`
	Groups []listedGroup `json:"groups"`
}

func (s *Sim) list(w http.ResponseWriter, r *http.Request, body []byte) {
	request, ok := decodeStrictly[listRequest](body)
	if !ok {
		s.refuseV2(w, r, "SIM-REQUEST", "The body may hold only groupname and members.")
		return
	}
	listed := []listedGroup{}
	// In reverse, so that a substring match comes before the exact one.
	for _, key := range slices.Backward(slices.Sorted(maps.Keys(s.groups))) {
		if g := s.groups[key]; s.selects(request.Group, g.name) {
			entry := listedGroup{Name: g.name, Description: g.description, Type: g.kind}
			if request.Members != nil && *request.Members {
				entry.Members = s.membersJSON(g)
			}
			listed = append(listed, entry)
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

func (s *Sim) membersJSON(g *group) json.RawMessage {
	shown := maps.Clone(g.members)
	for key, at := range g.removedAt {
		if time.Since(at) < s.quirks.ReadLag {
			shown[key] = true
		}
	}
	members := listedMembers{Users: []listedUser{}, Groups: []listedGroup{}}
	for key := range shown {
		if user := s.users[key]; user.Roles.predefined() || !s.quirks.HideRolelessUsers {
			members.Users = append(members.Users, listedUser{user.Login, "Given", "Family", "mailbox@example.com"})
		}
	}
	for _, name := range g.nested {
		if nested := s.groups[fold(name)]; nested != nil {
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
	encoded, _ := json.Marshal(members) // Plain strings always encode.
	return encoded
}
