package peoplecsv_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/peoplecsv"
)

// numbered repeats a row that has one %d.
func numbered(format string, count int) string {
	var rows strings.Builder
	for i := range count {
		fmt.Fprintf(&rows, format, i)
	}
	return rows.String()
}

func TestWideRowIsRefusedByEveryFunction(t *testing.T) {
	for content, want := range map[string]string{
		noteHeader + strings.Repeat(",", 30_000_000):          "line 2 has more than 16,384 cells",
		"User Login" + strings.Repeat(";", 20_000) + "\n":     "line 1 has more than 16,384 cells",
		"User Login,Group" + numbered(",Note %d", 999) + "\n": "the limit is 1,000 columns",
		noteHeader + strings.Repeat("# a comment\n", 200_001): "200,000 comments",
	} {
		for function, err := range readers(content) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: %.300v; want %q", function, err, want)
			}
		}
	}
}

func TestLargeResultIsRefused(t *testing.T) {
	crowd := "User Login,Group\n" + numbered("u%d,G\n", 200_001)
	for function, err := range readers(crowd) {
		want := "line 200002 takes the result over the limit of 200,000"
		if function == "access" {
			want = "line 50002 takes the result over the limit of 50,000 people"
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", function, err)
		}
	}
	for content, want := range map[string]string{
		"User Login," + strings.Repeat("x", 100_000) + "\n" + numbered("u%d,\n", 20_000):                  "takes the result over the limit of 128 MiB",
		"User Login" + numbered(",C%d", 99) + "\n" + numbered("u%d"+strings.Repeat(",", 99)+"\n", 30_001): "3 million cells",
	} {
		if _, err := peoplecsv.Rows(content, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.300v; want %q", err, want)
		}
	}
}
