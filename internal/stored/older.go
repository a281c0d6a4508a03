package stored

import (
	"encoding/json"
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

// Up to 0.6.0, a resource had one private key for each list. Each is a JSON list.
var olderKeys = []string{
	"unfinished_logins", "attempted_logins", "refused_members", "inactive_members", "unaccounted_logins", "unknown_logins", "known_logins",
	"added_by_refresh", "refused_logins", "unsettled_logins", "unconfirmed_gains", "later_steps", "own_steps", "hidden_roles", "dropped_logins",
	"unconfirmed_access", "unsettled_grants", "group_identity",
}

// joinOlderKeys returns the older keys as one record.
func joinOlderKeys(private Private) ([]byte, error) {
	record := map[string]json.RawMessage{}
	var unseen []access.UnseenAccess
	for _, key := range olderKeys {
		list := private.Get(key)
		if len(list) == 0 {
			continue
		}
		var err error
		switch key {
		case "refused_members", "refused_logins":
			record["stuck_logins"] = list
		case "group_identity":
			record[key], err = onlyElement(list)
		case "unsettled_logins", "unconfirmed_gains", "hidden_roles", "unsettled_grants":
			var entries []access.UnseenAccess
			entries, err = asUnseenAccess(key, list)
			unseen = append(unseen, entries...)
		default:
			record[key] = list
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
	}
	record["unseen_access"], _ = json.Marshal(unseen) // Strings and times always encode.
	return json.Marshal(record)
}

func onlyElement(list []byte) (json.RawMessage, error) {
	var elements [1]json.RawMessage
	err := json.Unmarshal(list, &elements)
	return elements[0], err
}

func asUnseenAccess(key string, list []byte) ([]access.UnseenAccess, error) {
	var entries []access.UnseenAccess
	switch key {
	case "unsettled_logins":
		var logins []string
		err := json.Unmarshal(list, &logins)
		for _, login := range logins {
			entries = append(entries, access.UnseenAccess{Login: login})
		}
		return entries, err
	case "unconfirmed_gains":
		var gains []access.DatedStep
		err := json.Unmarshal(list, &gains)
		for _, gain := range gains {
			entries = append(entries, access.UnseenAccess{Login: gain.Login, IsRole: gain.IsRole, Name: gain.Name, SentAt: gain.At})
		}
		return entries, err
	default:
		err := json.Unmarshal(list, &entries)
		return entries, err
	}
}

func deleteOlderKeys(private Private) {
	for _, key := range olderKeys {
		private.Set(key, nil)
	}
}

// withWhatAttributesTell works out what an older removal did not record. Up to 0.3.0, only the
// failed records name an unknown login. Up to 0.6.0, nothing lists the logins that were seen gone.
func withWhatAttributesTell(state access.RemovalState) access.RemovalState {
	memory := &state.Memory
	var failed []string
	for _, record := range state.Job.FailedRecords {
		failed = append(failed, record.Login)
	}
	listed := ident.NewSet(state.Logins)
	refused := ident.NewSet(slices.Concat(memory.Unknown, ident.Among(failed, listed)))
	memory.Unknown = refused.Except(slices.Concat(memory.Known, state.Job.Removed, state.Membership.Remaining))
	memory.Known = ident.Except(memory.Known, listed)
	if !state.Membership.Known() && state.Job.Failed <= len(failed) {
		memory.Gone = listed.Except(slices.Concat(failed, memory.Unfinished, memory.Unaccounted))
	}
	return state
}
