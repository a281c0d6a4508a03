package peoplecsv

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"terraform-provider-epm/internal/ident"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 32 << 20

const saveAsCSV = `in Excel, choose File > Save As > "CSV UTF-8"`

var errTooLarge = fmt.Errorf("the file is larger than %d MiB; export only the columns and rows that you need", MaxBytes>>20)

type textFile struct {
	text string // UTF-8, with line feeds and no byte-order mark.
	ansi bool   // The code page was a guess.
}

func decode(content string, want wanted) (textFile, error) {
	if len(content) > base64.StdEncoding.EncodedLen(MaxBytes) {
		return textFile{}, errTooLarge
	}
	data := fileBytes(content, want)
	if len(data) > MaxBytes {
		return textFile{}, errTooLarge
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return textFile{}, errors.New("the file is an Excel workbook or an archive, not CSV; " + saveAsCSV)
	}
	data, isANSI, err := toUTF8(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 || bytes.HasPrefix(data, []byte("%PDF-")) {
		return textFile{}, errors.New("the file is binary, or is UTF-16 with no byte-order mark; save it as UTF-8: " + saveAsCSV)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	text = strings.ReplaceAll(text, "\r", "\n")
	text = strings.ReplaceAll(text, "\ufeff", "") // Files that were joined end to end have a mark in the middle.
	text = strings.TrimSuffix(text, "\x1a")       // "copy a+b" ends its output with Ctrl-Z.
	if ident.Trim(text) == "" {
		return textFile{}, fmt.Errorf("the file is empty; for no logins, keep the header %q", want.shortestHeader())
	}
	return textFile{text: text, ansi: isANSI}, nil
}

// toUTF8 obeys a byte-order mark. A file with none is UTF-8 or ANSI, the two that EPM's own job takes.
func toUTF8(data []byte) (decoded []byte, isANSI bool, err error) {
	decoded, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || utf8.Valid(decoded) {
		return decoded, false, err
	}
	if hasMark := len(decoded) < len(data); hasMark {
		return bytes.ToValidUTF8(decoded, []byte("\ufffd")), false, nil
	}
	decoded, err = charmap.Windows1252.NewDecoder().Bytes(data)
	return decoded, true, err
}

// fileBytes undoes filebase64, whose result is always one line. The only text
// that is both base64 and a valid file is a lone header such as "User".
func fileBytes(content string, want wanted) []byte {
	isHeader := len(content) <= ident.MaxLength && want.rank(content) != unknown
	if !isHeader && !strings.Contains(content, "\n") && !strings.Contains(content, "\r") {
		if data, err := base64.StdEncoding.Strict().DecodeString(content); err == nil {
			return data
		}
	}
	return []byte(content)
}
