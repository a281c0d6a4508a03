package peoplecsv_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/peoplecsv"
)

const benchmarkRows = 50_000 // The most that an access file may have.

// file quotes every cell, as a User Group Report does.
func file(headings, cells string) string {
	var text strings.Builder
	text.WriteString(headings + "\r\n")
	for i := range benchmarkRows {
		fmt.Fprintf(&text, `"user%06[1]d","Given","Family","user%06[1]d@example.com",`+cells+"\r\n", i, i/100)
	}
	return filebase64(text.String())
}

func BenchmarkReading(b *testing.B) {
	report := file(`"User Login","First Name","Last Name","Email","Direct","Group"`, `"Yes","Group %[2]d"`)
	accessFile := file(`"User Login","First Name","Last Name","Email","Role","Group"`, `"User","Group %[2]d"`)
	run := func(name string, want int, read func() (int, error)) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if got, err := read(); err != nil || got != want {
					b.Fatal(got, err)
				}
			}
		})
	}
	run("decode_logins", benchmarkRows, func() (int, error) {
		logins, err := peoplecsv.Logins(report, "")
		return len(logins), err
	})
	run("decode_logins_by_group", benchmarkRows/100, func() (int, error) {
		groups, err := peoplecsv.LoginsByGroup(report, "")
		return len(groups), err
	})
	run("decode_rows", benchmarkRows, func() (int, error) {
		rows, err := peoplecsv.Rows(report, "")
		return len(rows), err
	})
	run("decode_access", benchmarkRows, func() (int, error) {
		rows, err := peoplecsv.AccessRows(accessFile)
		return len(accessfile.UsersOn(rows, time.Time{})), err
	})
}
