// Package access holds the rules as plain Go: what to send, what a result means,
// and what a reviewer should know first. It does no I/O.
package access
