// Package access holds the rules as plain Go, and does no I/O. A rule turns what a
// resource states, and a snapshot of EPM, into steps. Guards hold some steps back.
// After an apply, the outcomes of the steps give the resource's new state.
package access
