// Package access holds the rules as plain Go, and does no I/O. A rule turns what a
// resource states, and a snapshot of EPM, into steps. Guards hold some steps back.
// After an apply, the outcomes of the steps give the resource's new state.
//
// The files fall into four kinds. Start with rule.go.
//
//   - The vocabulary: target.go, step.go, outcome.go, result.go, snapshot.go, problem.go and
//     unseen_access.go. holdings.go, indirect.go, unknown_names.go, first_and_last_role.go and
//     conflicting_reads.go answer questions about snapshots.
//   - The rules: removal*.go, roster*.go (epm_access), offboarding*.go, assignment*.go
//     (memberships and role assignments) and group.go. The file with no suffix has the
//     steps. _state has what is saved, and _preview and _watch have what a plan reports.
//   - The guards: guard_*.go, which rule.go runs on every rule's steps. The contradiction
//     guard is the exception: each resource's plan calls it.
//   - What the resources of one run share: statements.go, roster_statements.go,
//     roster_drift.go and planned_groups.go. These are the only parts that change, and they have locks.
package access
