package peoplecsv

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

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
	source := detectEncoding(data)
	data, err := toUTF8(data, source)
	if err != nil || bytes.IndexByte(data, 0) >= 0 || bytes.HasPrefix(data, []byte("%PDF-")) {
		return textFile{}, errors.New("the file is binary, not CSV text; " + saveAsCSV)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	text = strings.ReplaceAll(text, "\r", "\n")
	text = strings.ReplaceAll(text, "\ufeff", "") // Files that were joined end to end have a mark in the middle.
	text = strings.TrimSuffix(text, "\x1a")       // "copy a+b" ends its output with Ctrl-Z.
	if ident.Trim(text) == "" {
		return textFile{}, fmt.Errorf("the file is empty; for no logins, keep the header %q", want.shortestHeader())
	}
	return textFile{text: text, ansi: source == charmap.Windows1252}, nil
}

func toUTF8(data []byte, source encoding.Encoding) ([]byte, error) {
	if source == unicode.UTF8 && utf8.Valid(data) {
		return data, nil // Most files, and the decoder would only copy them.
	}
	return source.NewDecoder().Bytes(data)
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

func detectEncoding(data []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows by the zero byte in each ASCII character.
	var zeros [2]int
	for i, b := range data[:min(len(data), 4096)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[1] > 2*zeros[0]+2:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > 2*zeros[1]+2:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xef\xbb\xbf")), utf8.Valid(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}
