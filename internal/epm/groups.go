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
	Members     listedMembers `json:"members"`
}

type listedMembers struct {
	Users  []userRef `json:"users"`
	Groups []struct {
		Name string `json:"groupname"`
	} `json:"groups"`
}

type userRef struct {
	Login string `json:"userlogin"`
}

// UnmarshalJSON also takes [], which may be how EPM shows an empty group.
func (m *listedMembers) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		var elements []json.RawMessage
		if err := json.Unmarshal(data, &elements); err != nil || len(elements) == 0 {
			return err
		}
	}
	type plain listedMembers
	if err := json.Unmarshal(data, (*plain)(m)); err != nil || m.Users != nil {
		return err
	}
	// The key "users" is known only from other clients. If the users were under
	// another, every group would look empty.
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for key, field := range fields {
		if list, _ := decodeField[[]json.RawMessage](field); len(list) > 0 && !strings.EqualFold(key, "groups") {
			return fmt.Errorf("members are listed under %q", key)
		}
	}
	return nil
}

// Groups lists every group.
func (c *Client) Groups(ctx context.Context) ([]*directory.Group, error) {
	return c.list(ctx, "")
}

// Group reads one group, or returns nil if there is no such group. What EPM's
// filter matches is not documented, so only the whole list proves a miss.
func (c *Client) Group(ctx context.Context, name string) (*directory.Group, error) {
	groups, err := c.list(ctx, name)
	if group := findGroup(groups, name); group != nil || ctx.Err() != nil {
		return group, err
	}
	groups, err = c.Groups(ctx)
	return findGroup(groups, name), err
}

func findGroup(groups []*directory.Group, name string) *directory.Group {
	key := ident.Key(name)
	for _, group := range groups {
		if ident.Key(group.Name) == key {
			return group
		}
	}
	return nil
}

func (c *Client) list(ctx context.Context, filter string) ([]*directory.Group, error) {
	r, err := jsonRequest(CallList, http.MethodPost, securityPath+"/v1/groups/list", listRequest{Name: filter, Members: true})
	if err != nil {
		return nil, err
	}
	e, err := c.do(ctx, r)
	if err != nil {
		return nil, err
	}
	if err := e.requireDone(); err != nil {
		return nil, err
	}
	listed, err := decodeField[[]listedGroup](e.Details)
	if err != nil || listed == nil {
		return nil, e.reply.malformed("no list of groups")
	}
	groups := make([]*directory.Group, len(listed))
	for i, entry := range listed {
		groups[i] = entry.group()
		// Passing over an entry that is not understood would hide a member.
		if g := groups[i]; g.Name == "" || slices.Contains(g.Members, "") || slices.Contains(g.Groups, "") {
			return nil, e.reply.malformed("a group or member without a name")
		}
	}
	return groups, nil
}

func (l listedGroup) group() *directory.Group {
	group := &directory.Group{Name: l.Name, Type: l.Type, Description: l.Description, Members: make([]string, len(l.Members.Users))}
	for i, user := range l.Members.Users {
		group.Members[i] = user.Login
	}
	for _, nested := range l.Members.Groups {
		group.Groups = append(group.Groups, nested.Name)
	}
	return group
}
