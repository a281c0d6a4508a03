locals {
  # What each job gives in each environment. A job that gives anything gives a predefined role.
  jobs = {
    production = {
      administrator = { roles = ["Service Administrator"], groups = [] }
      planner       = { roles = ["User"], groups = ["Finance Planners"] }
      approver      = { roles = ["User"], groups = ["Budget Approvers"] }
      analyst       = { roles = ["Viewer"], groups = [] }
      developer     = { roles = [], groups = [] }
    }
    test = {
      administrator = { roles = ["Service Administrator"], groups = [] }
      planner       = { roles = ["Power User"], groups = ["Finance Planners"] }
      approver      = { roles = ["User"], groups = ["Budget Approvers"] }
      analyst       = { roles = ["User"], groups = [] }
      developer     = { roles = ["Power User"], groups = ["Finance Planners"] }
    }
  }

  # The groups that each file in teams/ may give.
  team_groups = {
    "analytics.csv" = ["EU Analysts"]
    "fpa.csv"       = ["FP&A (EU)"]
  }
}
