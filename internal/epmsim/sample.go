package epmsim

// SampleJoiner has an account, and no role or group yet.
const SampleJoiner = "nbaker"

// The sample's Service Administrator. The password holds characters that
// careless quoting breaks.
const (
	SampleUsername = "terraform.admin"
	SamplePassword = `Ex&mple"1!` //nolint:gosec // It opens only the simulator.
)

// SampleGroups returns the groups that the examples are written for.
func SampleGroups() []Group {
	return []Group{
		{Name: "Finance Planners", Type: "EPM", Description: "Enter the budget", Members: []string{"asmith", "jdoe", "john.doe@example.com", "mlee"}},
		{Name: "FP&A (EU)", Type: "EPM", Members: []string{"asmith", "jdoe", "pnovak"}, Groups: []string{"EU Analysts"}},
		{Name: "EU Analysts", Type: "EPM", Members: []string{"mlee", "rkhan"}},
		{Name: "All Staff", Type: "IDCS", Members: []string{"asmith", "jdoe", "mlee"}},
		{Name: "Service Administrator", Type: "PREDEFINED", Members: []string{SampleUsername}},
	}
}

// SampleAdministrator returns the account that the examples sign in with.
func SampleAdministrator() User {
	return User{Login: SampleUsername, Password: SamplePassword, Roles: []string{ServiceAdministrator}}
}

// NewSample returns an environment with the sample's administrator and groups.
func NewSample() *Sim {
	s := New()
	s.SetUser(SampleAdministrator())
	s.SetUser(User{Login: SampleJoiner})
	for _, group := range SampleGroups() {
		s.SetGroup(group)
	}
	return s
}
