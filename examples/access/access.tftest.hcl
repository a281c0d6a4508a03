mock_provider "epm" {}

run "rkhan_is_no_planner" {
  command = plan

  assert {
    condition     = !contains(epm_access.everyone.users["rkhan"].groups, "Finance Planners")
    error_message = "rkhan is a planner."
  }
}
