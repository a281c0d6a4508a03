package epm

import (
	"bytes"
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

func (l listedGroup) name() string { return l.Name }
func (g groupRef) name() string    { return g.Name }
func (u userRef) name() string     { return u.Login }

// UnmarshalJSONFrom also takes [], which may be how EPM shows an empty group.
func (m *listedMembers) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if decoder.PeekKind() == '[' {
		_, err := decodeList(decoder, func(jsontext.Value, int) error { return errors.New("members is a list") })
		m.Users = []listedUser{}
		return err
	}

	var object struct {
		Users  namedList[listedUser]     `json:"users"`
		Groups namedList[groupRef]       `json:"groups"`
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
		if isFilledList(field) {
			return fmt.Errorf("members are listed under %q", key)
		}
	}
	return nil
}

func isFilledList(field jsontext.Value) bool {
	inner, isList := bytes.CutPrefix(field, []byte("["))
	return isList && !bytes.HasPrefix(bytes.TrimSpace(inner), []byte("]"))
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
	listed, reply, err := readList[listedGroup](ctx, c, r, "groups", "a group or member")
	if err != nil {
		return nil, err
	}
	// An empty group may lack the key, but only another group can show that.
	hidden := !slices.ContainsFunc(listed, func(entry listedGroup) bool { return entry.Members.Users != nil })
	groups := make([]*directory.Group, len(listed))
	seen := make(map[[2]string]bool, len(listed))
	for i, entry := range listed {
		key := [2]string{entry.Type, entry.Name}
		if seen[key] {
			return nil, reply.malformed("one group twice")
		}
		seen[key] = true
		groups[i] = entry.group(hidden)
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
