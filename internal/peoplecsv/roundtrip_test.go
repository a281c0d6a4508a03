package peoplecsv_test

import (
	"encoding/base64"
	"encoding/csv"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/peoplecsv"
)

// TestMain sets defaults that -rapid.seed and -rapid.checks can override.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestLoginsSurviveEveryWayOfSaving(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, charmap.Windows1250,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		logins := rapid.SliceOfDistinct(rapid.StringMatching(`[a-zA-Z0-9][a-z0-9.@,;|"'#\\ -]{0,12}[éüö]?[a-z]\d?`), ident.Key).Draw(t, "logins")
		width := rapid.IntRange(1, 4).Draw(t, "width")
		column := rapid.IntRange(0, width-1).Draw(t, "column")

		var text strings.Builder
		text.WriteString(rapid.SampledFrom([]string{"", "Access review\n\n", "# leavers\n"}).Draw(t, "title"))
		mayBeRefused := false
		writer := csv.NewWriter(&text)
		if width > 1 { // A file of one column does not show its separator.
			writer.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
		}
		for i, login := range append([]string{"User Login"}, logins...) {
			cells := slices.Repeat([]string{"Other"}, width)
			if i > 0 {
				cells = rapid.SliceOfN(rapid.StringMatching("[a-z,;|\t\n\" ß]{0,8}"), width, width).Draw(t, "cells")
			}
			cells[column] = login
			if i > 0 && looksBroken(cells, column) {
				mayBeRefused = true
			}
			_ = writer.Write(cells) // A strings.Builder never fails.
		}
		writer.Flush()
		saved := strings.ReplaceAll(text.String(), "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line ending"))
		saved, err := encodings[rapid.IntRange(0, len(encodings)-1).Draw(t, "encoding")].NewEncoder().String(saved)
		if err != nil {
			t.Fatal(err)
		}
		got, err := peoplecsv.Logins(filebase64(saved), "")
		if err != nil && mayBeRefused {
			return
		}
		if err != nil || !slices.Equal(got, logins) {
			t.Fatalf("%q gave %q, %v", saved, got, err)
		}
	})
}

// looksBroken is true of a row that could also be read as a comment, as a row with another
// separator, or as several rows.
func looksBroken(cells []string, login int) bool {
	others := strings.Join(cells[1:], "")
	isAlone := len(cells) > 1 && strings.TrimSpace(others) == ""
	hasLines := strings.Contains(cells[0]+others, "\n")
	return hasLines || strings.Contains(cells[login], "# ") || isAlone && strings.ContainsAny(cells[0], ",;|\t")
}

// FuzzLogins checks that whatever is read is fit for the resource, and reads the
// same once it is written out cleanly.
func FuzzLogins(f *testing.F) {
	samples, _ := filepath.Glob("testdata/*.*")
	for _, name := range samples {
		content, _ := base64.StdEncoding.DecodeString(sample(f, filepath.Base(name)))
		f.Add(content)
	}
	f.Add([]byte("sep=;\n# note\nGroup; \"Login\" \n\"a\nb\";=\"007\"\n#x\nLogin;Group\n"))
	f.Add([]byte("User Login,Role,Group,From,Until\namy,User,'=A,1/13/2027,26-Feb-2027 0:00\n'uid\n"))
	for _, file := range slices.Concat(brokenFiles, brokenAccessFiles) {
		f.Add([]byte(file[0]))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		checkAccessFile(t, string(content))
		logins, err := peoplecsv.Logins(filebase64(string(content)), "")
		groups, _ := peoplecsv.LoginsByGroup(filebase64(string(content)), "")
		if err != nil {
			if groups != nil {
				t.Fatalf("read by group as %q, but plainly as %v", groups, err)
			}
			return
		}
		if rows, err := peoplecsv.Rows(filebase64(string(content)), ""); err == nil && len(rows) < len(logins) {
			t.Fatalf("%q has fewer rows than the logins %q", rows, logins)
		}
		var clean []peoplecsv.AccessRow
		seen := map[string]bool{}
		for _, login := range logins {
			if err := ident.Check(login); err != nil || login != ident.Trim(login) || seen[ident.Key(login)] {
				t.Fatalf("%q is repeated, padded or invalid: %v", login, err)
			}
			seen[ident.Key(login)] = true
			clean = append(clean, peoplecsv.AccessRow{Login: login})
		}
		if again, err := peoplecsv.Logins(peoplecsv.WriteAccess(clean), ""); err != nil || !slices.Equal(again, logins) {
			t.Fatalf("%q reads again as %q, %v", logins, again, err)
		}
	})
}
