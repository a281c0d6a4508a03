package epm

import (
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Replies are decoded with the module that Go 1.27 has as encoding/json/v2. It reads
// a list of all groups in one pass, where encoding/json scans each nested value again.
// These options accept whatever encoding/json does.
var lenient = json.JoinOptions(
	json.MatchCaseInsensitiveNames(true),
	jsontext.AllowDuplicateNames(true),
	jsontext.AllowInvalidUTF8(true),
)

// decodeField leaves the zero value for a field that is absent or null.
func decodeField[T any](field jsontext.Value) (T, error) {
	var value T
	if len(field) == 0 {
		return value, nil
	}
	err := json.Unmarshal(field, &value, lenient)
	return value, err
}

var (
	errNoName      = errors.New("an entry has no name")
	errListTooLong = errors.New("the list is too long")
)

// named is an entry that is of no use without its name.
type named interface{ name() string }

// namedList stops at the first entry with no name, so that a reply of millions of empty
// entries costs nothing. Passing over such an entry could hide a member.
type namedList[Entry named] []Entry

func (list *namedList[Entry]) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	entries, err := decodeList(decoder, func(entry Entry, _ int) error {
		if isBlank(entry.name()) {
			return errNoName
		}
		return nil
	})
	*list = entries
	return err
}

// maxRecords is ten times what a resource can send in one write.
const maxRecords = 200_000

// boundedList is for links and failed records, which need not have a name.
type boundedList[Entry any] []Entry

func (list *boundedList[Entry]) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	entries, err := decodeList(decoder, func(_ Entry, position int) error {
		if position >= maxRecords {
			return errListTooLong
		}
		return nil
	})
	*list = entries
	return err
}

// decodeList checks each entry as it is read. The list is nil for null.
func decodeList[Entry any](decoder *jsontext.Decoder, check func(entry Entry, position int) error) ([]Entry, error) {
	opening, err := decoder.ReadToken()
	if err != nil || opening.Kind() == 'n' {
		return nil, err
	}
	if opening.Kind() != '[' {
		return nil, errors.New("it is not a list")
	}
	entries := []Entry{}
	for decoder.PeekKind() != ']' {
		entries = append(entries, *new(Entry))
		position := len(entries) - 1
		if err := json.UnmarshalDecode(decoder, &entries[position]); err != nil {
			return nil, err
		}
		if err := check(entries[position], position); err != nil {
			return nil, err
		}
	}
	_, err = decoder.ReadToken()
	return entries, err
}
