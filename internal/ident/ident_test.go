package ident_test

import (
	"strings"
	"testing"

	"terraform-provider-epm/internal/ident"
)

func TestKeyIgnoresOnlyCaseAndPadding(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"JDoe", "jdoe", true},
		{" JDoe\t", "jdoe", true},
		{"\u00a0jdoe\u200b\r", "jdoe", true},
		{"ÉLODIE", "e\u0301lodie", true},
		{"ΟΔΥΣΣΕΥΣ", "οδυσσευς", true},
		{"straße", "strasse", false},
		{"aydın", "aydin", false},
		{"j doe", "jdoe", false},
		{"00123", "123", false},
	} {
		if got := ident.Key(c.a) == ident.Key(c.b); got != c.same {
			t.Errorf("%q and %q: same = %t, want %t", c.a, c.b, got, c.same)
		}
		if got := ident.Same(c.a, c.b); got != c.same {
			t.Errorf("Same(%q, %q) = %t, want %t", c.a, c.b, got, c.same)
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	for name, want := range map[string]string{
		"":                       "is blank",
		"\u00a0\u200b\t":         "is blank",
		strings.Repeat("é", 257): "has 257 characters",
		"jdoe\nasmith":           "U+000A",
		"jdoe\x00":               "U+0000",
		"jd\u200boe":             "U+200B",
		"jos\ufffd":              "wrong encoding",
	} {
		if err := ident.Check(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%q) = %v, want %q", name, err, want)
		}
	}
}

func TestCheckAcceptsWhatEPMAllows(t *testing.T) {
	for _, name := range []string{`o'brien, "pat"`, "FP&A (EU)", " jdoe ", strings.Repeat("é", 256), "علی\u200cرضا"} {
		if err := ident.Check(name); err != nil {
			t.Errorf("Check(%q) = %v", name, err)
		}
	}
}

func TestLookAlikeLetters(t *testing.T) {
	for typed, want := range map[string]rune{"\u0430my-o'x": '\u0430', "A\u039cY-O'X": '\u039c', "\uff41my-o'x": '\uff41', "amy\u2013o'x": '\u2013', "amy-o\u2019x": '\u2019', "\u00e1my-o'x": 0, "AMY-O'X": 0} {
		if got, _, _ := ident.LookAlikeLetter(typed, "amy-o'x"); got != want {
			t.Errorf("%q: %U, want %U", typed, got, want)
		}
	}
}
