package epm

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

type listRequest struct {
	Name    string `json:"groupname,omitempty"`
	Members bool   `json:"members"`
}

type listedGroup struct {
	Name        string        `json:"groupname"`
	Type        string        `json:"type"`
	Description string        `json:"description"`
	Identity    string        `json:"identity"`
	Members     listedMembers `json:"members"`
}

type listedMembers struct {
	// Users is nil if the reply does not show them.
	Users  []listedUser `json:"users"`
	Groups []groupRef   `json:"groups"`
}

type listedUser struct {
	userRef
	Email string `json:"email"`
}

type groupRef struct {
	Name string `json:"groupname"`
}

type userRef struct {
	Login string `json:"userlogin"`
}

// UnmarshalJSON also takes [], which may be how EPM shows an empty group.
func (m *listedMembers) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		var elements []json.RawMessage
		if err := json.Unmarshal(data, &elements); err != nil || len(elements) == 0 {
			m.Users = []listedUser{}
			return err
		}
	}
	type plain listedMembers
	if err := json.Unmarshal(data, (*plain)(m)); err != nil || m.Users != nil && m.Groups != nil {
		return err
	}
	// The two keys are known only from other clients. If the members were under
	// another, every group would look empty.
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for key, field := range fields {
		if list, _ := decodeField[[]json.RawMessage](field); len(list) > 0 && !strings.EqualFold(key, "groups") && !strings.EqualFold(key, "users") {
			return fmt.Errorf("members are listed under %q", key)
		}
	}
	return nil
}

// Groups lists every group.
func (c *Client) Groups(ctx context.Context) ([]*directory.Group, error) {
	return c.GroupsNamed(ctx, "")
}

// GroupsNamed lists the groups that EPM's filter selects. What that matches is
// not documented, so only the whole list proves a miss.
func (c *Client) GroupsNamed(ctx context.Context, filter string) ([]*directory.Group, error) {
	r, err := jsonRequest(CallList, http.MethodPost, securityPath+"/v1/groups/list", listRequest{Name: filter, Members: true})
	if err != nil {
		return nil, err
	}
	listed, reply, err := readList[listedGroup](ctx, c, r, "groups")
	if err != nil {
		return nil, err
	}
	// An empty group may lack the key, but only another group can show that.
	hidden := !slices.ContainsFunc(listed, func(entry listedGroup) bool { return entry.Members.Users != nil })
	groups, seen := make([]*directory.Group, len(listed)), make(map[[2]string]bool, len(listed))
	for i, entry := range listed {
		g, key := entry.group(hidden), [2]string{entry.Type, entry.Name}
		// Passing over an entry that is not understood would hide a member.
		switch {
		case isBlank(g.Name) || slices.ContainsFunc(g.Members, isBlank) || slices.ContainsFunc(g.Groups, isBlank):
			return nil, reply.malformed("a group or member without a name")
		case seen[key]:
			return nil, reply.malformed("one group twice")
		}
		groups[i], seen[key] = g, true
	}
	return groups, nil
}

func isBlank(name string) bool { return ident.Trim(name) == "" }

func (l listedGroup) group(hidden bool) *directory.Group {
	group := &directory.Group{
		Name: l.Name, Type: strings.TrimSpace(l.Type), Description: l.Description, Identity: l.Identity, Hidden: hidden,
		Members: make([]string, len(l.Members.Users)), Emails: make([]string, len(l.Members.Users)),
	}
	for i, user := range l.Members.Users {
		group.Members[i], group.Emails[i] = user.Login, user.Email
	}
	for _, nested := range l.Members.Groups {
		group.Groups = append(group.Groups, nested.Name)
	}
	return group
}
