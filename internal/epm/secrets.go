package epm

import (
	"encoding/json"
	"html"
	"net/url"
	"strings"
	"sync"
	"unicode"
)

// Limits, in characters, on the server's text in an error.
const (
	maxExcerpt = 200  // Of a body that was not understood.
	maxMessage = 1000 // Of a message meant for people.
)

// Hiding anything shorter would garble every message, and so give it away.
const minSecretLength = 4

// secrets keeps credentials out of the text that a server echoes back.
type secrets struct {
	mu    sync.RWMutex
	forms []string
}

func (s *secrets) add(values ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, value := range values {
		if len(value) < minSecretLength {
			continue
		}
		quoted, _ := json.Marshal(value) // A string always encodes.
		s.forms = append(s.forms, value,
			url.QueryEscape(value), url.PathEscape(value),
			string(quoted[1:len(quoted)-1]), strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value),
			html.EscapeString(value), strings.ReplaceAll(html.EscapeString(value), "&#34;", "&quot;"))
	}
}

// clean returns the text without secrets, on one printable line.
func (s *secrets) clean(text string) string {
	return printable(s.hide(text))
}

// excerpt is clean, cut short. It cuts last, so that no half of a secret is left.
func (s *secrets) excerpt(text string, limit int) string {
	text = strings.TrimSpace(s.hide(text))
	characters := 0
	for offset := range text {
		if characters++; characters > limit {
			return printable(text[:offset]) + "…"
		}
	}
	return printable(text)
}

func (s *secrets) hide(text string) string {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for _, form := range s.forms {
		text = strings.ReplaceAll(text, form, "[redacted]")
	}
	return text
}

func printable(text string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(text, " "), func(r rune) bool { return !unicode.IsGraphic(r) })
	return strings.Join(words, " ")
}
