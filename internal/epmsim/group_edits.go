package epmsim

import (
	"fmt"
	"net/http"
	"slices"
	"time"
)

type groupRef struct {
	Name string `json:"groupname"`
}

type newGroup struct {
	groupRef
	Description *string `json:"description,omitempty"`
}

type updatedGroup struct {
	newGroup
	Identity string `json:"identity"`
	Type     string `json:"type"`
	Members  *struct {
		Users  []userRef  `json:"users"`
		Groups []groupRef `json:"groups"`
	} `json:"members,omitempty"`
}

func (g groupRef) name() string { return g.Name }

const nameTaken = "SIM-NAME-TAKEN"

// editGroups serves a call whose body is a list of groups.
func editGroups[Entry interface{ name() string }](s *Sim, edit func(Entry) *v2Error) func(http.ResponseWriter, *http.Request, []byte) {
	return func(w http.ResponseWriter, r *http.Request, body []byte) {
		request, ok := decodeStrictly[struct {
			Groups []Entry `json:"groups"`
		}](body)
		if !ok || len(request.Groups) == 0 {
			s.refuseV2(w, r, "SIM-REQUEST", "The body must hold groups with their documented keys, and nothing else.")
			return
		}
		result := v2Result{Processed: len(request.Groups)}
		for _, entry := range request.Groups {
			switch refusal := edit(entry); {
			case refusal == nil:
				result.Succeeded++
			case refusal.Code == nameTaken && s.quirks.TakenNameFailsTheCall:
				s.refuseV2(w, r, refusal.Code, refusal.Message)
				return
			default:
				result.Failed++
				result.Items = append(result.Items, v2FailedItem{Group: entry.name(), v2Error: *refusal})
			}
		}
		writeV2(s, w, r, 0, result)
	}
}

func (s *Sim) checkName(name string, own *group) *v2Error {
	other := s.group(name)
	if other != nil && other != own || slices.ContainsFunc(predefinedRoles, func(role string) bool { return fold(role) == fold(name) }) {
		return &v2Error{nameTaken, fmt.Sprintf("The name %s is in use.", name)}
	}
	return nil
}

func (s *Sim) addGroup(entry newGroup) *v2Error {
	if refusal := s.checkName(entry.Name, nil); refusal != nil {
		return refusal
	}
	g := s.newGroup(Group{Name: entry.Name})
	if entry.Description != nil {
		g.description = *entry.Description
	}
	s.groups.write(fold(g.name), g, time.Now())
	s.changes = append(s.changes, Change{Call: AddGroup, Target: g.name})
	return nil
}

func (s *Sim) removeGroup(entry groupRef) *v2Error {
	if refusal := s.groupRefusal("remove group", entry.Name); refusal != "" {
		return &v2Error{"EPMCSS-21125", refusal}
	}
	s.groups.write(fold(entry.Name), nil, time.Now())
	s.renameNested(entry.Name, "")
	s.changes = append(s.changes, Change{Call: RemoveGroup, Target: entry.Name})
	return nil
}

func (s *Sim) updateGroup(entry updatedGroup) *v2Error {
	var old *group
	for _, g := range s.groups.now {
		if g.identity == entry.Identity && g.kind == epmType && entry.Type == epmType {
			old = g
		}
	}
	if old == nil {
		return &v2Error{"SIM-IDENTITY", "No EPM group has that identity."}
	}
	if refusal := s.checkName(entry.Name, old); refusal != nil {
		return refusal
	}
	updated := *old // A lagging read still shows the old one.
	updated.name = entry.Name
	if entry.Description != nil {
		updated.description = *entry.Description
	}
	s.updateMembers(&updated, entry)
	s.groups.write(fold(old.name), nil, time.Now())
	s.groups.write(fold(updated.name), &updated, time.Now())
	s.renameNested(old.name, updated.name)
	s.changes = append(s.changes, Change{Call: UpdateGroup, Target: updated.name})
	return nil
}

func (s *Sim) updateMembers(g *group, entry updatedGroup) {
	sent := map[string]bool{}
	replace := entry.Members != nil && !s.quirks.UpdateAppends || entry.Members == nil && s.quirks.BareUpdateEmpties
	if replace {
		g.nested = nil
	}
	if entry.Members != nil {
		for _, user := range entry.Members.Users {
			_, sent[fold(user.Login)] = s.users[fold(user.Login)]
		}
		for _, nested := range entry.Members.Groups {
			if !slices.ContainsFunc(g.nested, func(name string) bool { return fold(name) == fold(nested.Name) }) {
				g.nested = append(g.nested, nested.Name)
			}
		}
	}
	for key := range g.members.now {
		if replace && !sent[key] {
			g.members.write(key, false, time.Now())
		}
	}
	for key, exists := range sent {
		if exists && !g.members.now[key] {
			g.members.write(key, true, time.Now())
		}
	}
}
