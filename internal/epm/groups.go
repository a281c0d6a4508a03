package epm

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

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
	Users  []listedUser
	Groups []groupRef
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

// UnmarshalJSONFrom also takes [], which may be how EPM shows an empty group.
func (m *listedMembers) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if decoder.PeekKind() == '[' {
		var elements []jsontext.Value
		if err := json.UnmarshalDecode(decoder, &elements); err != nil {
			return err
		}
		if len(elements) > 0 {
			return errors.New("members is a list")
		}
		m.Users = []listedUser{}
		return nil
	}

	var object struct {
		Users  []listedUser              `json:"users"`
		Groups []groupRef                `json:"groups"`
		Others map[string]jsontext.Value `json:",embed"`
	}
	if err := json.UnmarshalDecode(decoder, &object); err != nil {
		return err
	}
	m.Users = object.Users
	m.Groups = object.Groups
	if m.Users != nil && m.Groups != nil {
		return nil
	}
	// The two keys are known only from other clients. If the members were under
	// another, every group would look empty.
	for key, field := range object.Others {
		if list, _ := decodeField[[]jsontext.Value](field); len(list) > 0 {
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
