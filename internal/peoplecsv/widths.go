package peoplecsv

import "fmt"

// rowWidths finds a row whose cells have shifted, as an unquoted separator makes them do.
type rowWidths struct {
	// kinds are in the order in which they first appear.
	kinds []widthKind
}

// widthKind is the rows that have the same number of cells more than the header.
type widthKind struct {
	extra, rows int
	// These describe the first such row.
	line, cells int
	separator   byte
}

func (w *rowWidths) add(t *table, r row) {
	extra := len(r.cells) - t.width
	for i := range w.kinds {
		if w.kinds[i].extra == extra {
			w.kinds[i].rows++
			return
		}
	}
	w.kinds = append(w.kinds, widthKind{extra: extra, rows: 1, line: r.line, cells: len(r.cells), separator: t.separator})
}

// checkLongRows allows short rows. It allows rows that are longer than the header only
// if all are, as when a separator ends every row.
func (w *rowWidths) checkLongRows() error {
	if len(w.kinds) == 1 {
		return nil
	}
	for _, kind := range w.kinds {
		if kind.extra > 0 {
			return kind.errorBeside("the header has", 0)
		}
	}
	return nil
}

// checkAllEqual names the first row that differs from most. In a tie, the header decides.
func (w *rowWidths) checkAllEqual() error {
	var usual widthKind
	for _, kind := range w.kinds {
		if kind.rows > usual.rows || kind.rows == usual.rows && kind.extra == 0 {
			usual = kind
		}
	}
	for _, kind := range w.kinds {
		if kind.extra != usual.extra {
			return kind.errorBeside("other rows have", usual.extra)
		}
	}
	return nil
}

func (k widthKind) errorBeside(othersHave string, theirExtra int) error {
	return lineError(k.line, fmt.Sprintf("has %s, and %s %d, %s", countedCells(k.cells), othersHave, k.cells-k.extra+theirExtra, shiftedCells(k.separator)))
}

func countedCells(count int) string {
	if count == 1 {
		return "1 cell"
	}
	return fmt.Sprintf("%d cells", count)
}

func shiftedCells(separator byte) string {
	return fmt.Sprintf("so its cells may be under the wrong headings; give every row the same number of cells, and quote a cell that holds %q. %s",
		separator, mayLackLineEnd)
}
