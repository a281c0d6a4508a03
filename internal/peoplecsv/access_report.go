package peoplecsv

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/ident"
)

// MaxReportBytes is the size of the largest report. Deep nesting multiplies the rows, and
// Terraform keeps the whole text in plan and state.
const MaxReportBytes = 64 << 20

// The values of the column Source.
const (
	SourceDirect = "direct"
	SourceIDCS   = "IDCS"
	SourceGroup  = "group"
)

// ReportRow is one way in which a person has a role or a group.
type ReportRow struct {
	Login, FirstName, LastName, Email string
	IsActive                          bool
	Role, Group, Source, Through      string
}

var reportHeader = []string{"User Login", "First Name", "Last Name", "Email", "Active", "Role", "Group", "Source", "Through"}

// WriteReport returns the text of an access report. LoginsByGroup reads the rows that have a
// group back as the same logins and groups.
func WriteReport(rows []ReportRow) string {
	var file strings.Builder
	writer := csv.NewWriter(&file)
	cells := NewCellMarker()
	login, text := cells.Login, cells.Text
	// Writing to a strings.Builder never fails.
	_ = writer.Write(reportHeader)
	for _, r := range rows {
		active := "No"
		if r.IsActive {
			active = "Yes"
		}
		_ = writer.Write([]string{login(r.Login), text(r.FirstName), text(r.LastName), text(r.Email), active, text(r.Role), text(r.Group), r.Source, text(r.Through)})
	}
	writer.Flush()
	return file.String()
}

// ReadReport calls visit with each row of a report that WriteReport made. It leaves out the
// person's names and address. A report that was cut short is an error, since it would read as lost access.
func ReadReport(report []byte, visit func(ReportRow) error) error {
	// The library takes 40 bytes for each cell of a row, so it is given only so much for one row.
	source := &io.LimitedReader{R: bytes.NewReader(report), N: longestReportRow}
	tooLong := fmt.Errorf("it has a row of more than %d KiB, which is the limit", longestReportRow>>10)
	reader := csv.NewReader(source)
	reader.ReuseRecord = true
	header, err := reader.Read()
	if source.N == 0 {
		return tooLong
	}
	if err != nil || len(header) < len(reportHeader) || !slices.Equal(header[:len(reportHeader)], reportHeader) {
		return errors.New("it does not start with the header of an access report; use the file as the pipeline wrote it")
	}
	login, text := unmarking("login"), unmarking("group")
	hasRow := false
	for {
		source.N = longestReportRow
		cells, err := reader.Read()
		if source.N == 0 {
			return tooLong
		}
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		row := ReportRow{Login: login(cells[0]), IsActive: cells[4] == "Yes", Role: text(cells[5]), Group: text(cells[6]), Source: cells[7], Through: text(cells[8])}
		if row.Login == "" || (row.Role == "") == (row.Group == "") {
			line, _ := reader.FieldPos(0)
			return lineError(line, "is not a row of an access report, which has a login and one role or group")
		}
		hasRow = true
		if err := visit(row); err != nil {
			return err
		}
	}
	if !hasRow {
		return errors.New("it has no row, not even for an administrator, so it was cut short")
	}
	if !bytes.HasSuffix(report, []byte("\n")) {
		return errors.New("it ends in the middle of a row, so it was cut short")
	}
	return nil
}

// longestReportRow leaves room for a path through hundreds of groups.
const longestReportRow = 256 << 10

func unmarking(kind string) func(cell string) string {
	unmark := remembering(func(cell string) string {
		if name, isMarked := withoutTextMark(cell, kind); isMarked {
			return name
		}
		return cell
	})
	return func(cell string) string {
		if !strings.HasPrefix(cell, textMark) {
			return cell
		}
		return unmark(cell)
	}
}

// CellMarker puts an apostrophe before a cell that a spreadsheet would run or change.
type CellMarker struct{ Login, Text func(string) string }

// NewCellMarker serves one file.
func NewCellMarker() CellMarker {
	return CellMarker{
		Login: remembering(func(name string) string { return markAsText(name, "login") }),
		Text:  remembering(markCellAsText),
	}
}

// markCellAsText marks any cell as a group's name is marked. It trims first, since a
// spreadsheet may pass over padding before a formula.
func markCellAsText(cell string) string {
	return markAsText(strings.TrimFunc(cell, func(r rune) bool { return ident.IsPadding(r) || unicode.IsSpace(r) }), "group")
}

// remembering spares a slow function the names that stand on many rows.
func remembering(mark func(string) string) func(string) string {
	marked := map[string]string{}
	return func(name string) string {
		if _, isKnown := marked[name]; !isKnown {
			marked[name] = mark(name)
		}
		return marked[name]
	}
}
