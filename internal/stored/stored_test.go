package stored_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/stored"
)

type keys map[string][]byte

func (k keys) Get(key string) []byte { return k[key] }

func (k keys) Set(key string, value []byte) {
	k[key] = value
	if value == nil {
		delete(k, key)
	}
}

// fill gives every field a value that is not zero.
func fill(value reflect.Value) {
	switch value.Kind() {
	case reflect.Bool:
		value.SetBool(true)
	case reflect.String:
		value.SetString("text")
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		fill(value.Index(0))
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		fill(value.Elem())
	case reflect.Map:
		element := reflect.New(value.Type().Elem()).Elem()
		fill(element)
		value.Set(reflect.MakeMap(value.Type()))
		value.SetMapIndex(reflect.ValueOf("key"), element)
	case reflect.Struct:
		if value.Type() == reflect.TypeFor[time.Time]() {
			value.Set(reflect.ValueOf(time.Date(2027, 2, 26, 0, 0, 0, 0, time.UTC)))
			return
		}
		for _, field := range value.Fields() {
			fill(field)
		}
	default:
	}
}

func wantEveryFieldSaved[Record stored.Memory](t *testing.T) {
	t.Helper()
	var record Record
	fill(reflect.ValueOf(&record).Elem())
	private := keys{"own_steps": []byte("[]")}
	stored.Save(private, record)
	if loaded, err := stored.Load[Record](private); err != nil || !reflect.DeepEqual(loaded, record) || len(private) != 1 {
		t.Errorf("%+v came back from %q as %+v, %v", record, private, loaded, err)
	}
}

func TestEveryFieldOfEveryRecordIsSaved(t *testing.T) {
	wantEveryFieldSaved[access.RemovalMemory](t)
	wantEveryFieldSaved[access.RosterMemory](t)
	wantEveryFieldSaved[access.OffboardingMemory](t)
	wantEveryFieldSaved[access.AssignmentMemory](t)
}

// released returns the record of the first resource of a type in a release's stored state.
func released[Record stored.Memory](t *testing.T, version string, kind access.Kind) Record {
	t.Helper()
	var state struct {
		Resources []struct {
			Type      access.Kind
			Instances []struct{ Private []byte }
		}
	}
	content, err := os.ReadFile(filepath.Join("..", "provider", "testdata", version, "state.json"))
	if err != nil || json.Unmarshal(content, &state) != nil {
		t.Fatalf("the state of %s cannot be read: %v", version, err)
	}
	private := keys{}
	for _, resource := range state.Resources {
		if resource.Type == kind && len(private) == 0 {
			_ = json.Unmarshal(resource.Instances[0].Private, &private) // Some have no private state.
		}
	}
	record, err := stored.Load[Record](private)
	if err != nil {
		t.Fatal(err)
	}
	return record
}

func TestOlderKeysBecomeTheRecord(t *testing.T) {
	if roster := released[access.RosterMemory](t, "0.4.0", access.KindAccess); roster.Unseen[0].Name != "" || roster.Unseen[len(roster.Unseen)-1].SentAt.IsZero() || len(roster.LaterSteps) == 0 {
		t.Errorf("0.4.0: %+v", roster)
	}
	if roster := released[access.RosterMemory](t, "0.6.0", access.KindAccess); !slices.Contains(roster.Unseen, access.UnseenAccess{Login: "rkhan", IsRole: true, Name: "Power User"}) {
		t.Errorf("0.6.0: %+v", roster)
	}
	if removal := released[access.RemovalMemory](t, "0.6.0", access.KindRemoval); !reflect.DeepEqual(removal.Stuck, []string{"mlee"}) {
		t.Errorf("0.6.0: %+v", removal)
	}
	if membership := released[access.AssignmentMemory](t, "0.6.0", access.KindMembership); membership.GroupIdentity == "" {
		t.Errorf("0.6.0: %+v", membership)
	}
}

func TestDamagedRecordIsAnError(t *testing.T) {
	for _, private := range []keys{{"memory": []byte(`[]`)}, {"group_identity": []byte(`7`)}, {"unsettled_grants": []byte(`["x"]`)}} {
		if _, err := stored.Load[access.AssignmentMemory](private); err == nil {
			t.Errorf("%q was read", private)
		}
	}
}

func TestMarkOfAFailedCreateKeepsTheRecordAndEndsWithTheNextSave(t *testing.T) {
	private := keys{}
	record := access.OffboardingMemory{Stuck: []string{"amy"}}
	stored.Save(private, record)
	stored.MarkFailedCreate(private)
	if loaded, _ := stored.Load[access.OffboardingMemory](private); !stored.IsFailedCreate(private) || !reflect.DeepEqual(loaded, record) {
		t.Errorf("marked: %q", private)
	}
	stored.Save(private, record)
	if stored.IsFailedCreate(private) {
		t.Errorf("saved again: %q", private)
	}
}

func TestOlderRemovalLearnsItsUnknownLoginsFromItsFailedRecords(t *testing.T) {
	job := access.Job{Failed: 2, FailedRecords: []access.Record{{Login: "typo"}, {Login: "real"}}}
	state, err := stored.LoadRemoval(keys{"known_logins": []byte(`["real"]`)}, access.RemovalState{Logins: []string{"amy", "typo", "real"}, Job: job})
	if err != nil || !slices.Equal(state.Memory.Unknown, []string{"typo"}) || !slices.Equal(state.Memory.Gone, []string{"amy"}) {
		t.Errorf("%+v, %v", state.Memory, err)
	}
}
