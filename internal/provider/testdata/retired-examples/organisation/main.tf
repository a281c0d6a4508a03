terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

provider "epm" {
  removal_limit = 20
}

locals {
  people = provider::epm::decode_rows(filebase64("${path.module}/people.csv"))

  # The workspace chooses the jobs, so that they cannot be paired with the wrong state.
  jobs_here = lookup(local.jobs, terraform.workspace, {})

  # Each row is the login, the role, the group, and the first and last day.
  job_rows = concat([], [
    for row in local.people : concat(
      [for role in try(local.jobs_here[row["Job"]].roles, []) : [row["User Login"], role, "", row["From"], row["Until"]]],
      [for group in try(local.jobs_here[row["Job"]].groups, []) : [row["User Login"], "", group, row["From"], row["Until"]]],
      row["Job"] == "" ? [[row["User Login"], "", "", row["From"], row["Until"]]] : [],
    )
  ]...)

  team_lines = flatten([
    for name in fileset("${path.module}/teams", "*.csv") : [
      for row in provider::epm::decode_rows(filebase64("${path.module}/teams/${name}")) : {
        file = name
        row  = row
        is_allowed = (
          contains([for group in lookup(local.team_groups, name, []) : lower(group)], lower(row["Group"])) &&
          alltrue([for heading, cell in row : cell == "" || contains(["User Login", "Group", "From", "Until", "Ticket"], heading)])
        )
      }
    ]
  ])

  # A team's row counts only for someone who has a job, so that no team can keep a leaver.
  has_job   = { for row in local.job_rows : lower(row[0]) => true... if row[1] != "" }
  is_leaver = { for row in local.people : lower(row["User Login"]) => true... if row["Job"] == "" }
  team_rows = [
    for line in local.team_lines : [line.row["User Login"], "", line.row["Group"], line.row["From"], line.row["Until"]]
    if line.is_allowed && can(local.has_job[lower(line.row["User Login"])]) && !can(local.is_leaver[lower(line.row["User Login"])])
  ]

  access_file = join("\n", concat(["User Login,Role,Group,From,Until"], [
    for row in concat(local.job_rows, local.team_rows) : join(",", [for cell in row : "\"${replace(cell, "\"", "\"\"")}\""])
  ]))

  users        = provider::epm::decode_access(local.access_file, plantimestamp())
  upcoming     = provider::epm::decode_upcoming(local.access_file, plantimestamp())
  unknown_jobs = setsubtract([for row in local.people : row["Job"]], concat([""], keys(local.jobs_here)))
}

resource "epm_group" "approvers" {
  name        = "Budget Approvers"
  description = "Approve the budget"
}

resource "epm_access" "everyone" {
  users           = local.users
  upcoming        = local.upcoming
  exclusive       = true
  unmanaged_users = ["terraform.admin", "terraform.view"]
  depends_on      = [epm_group.approvers]

  # These are errors and not checks, because the apply would take access by mistake.
  lifecycle {
    precondition {
      condition     = can(local.jobs[terraform.workspace])
      error_message = "Select the workspace test or production."
    }
    precondition {
      condition     = length(local.unknown_jobs) == 0 || !can(local.jobs[terraform.workspace])
      error_message = "people.csv names jobs that jobs.tf lacks: ${join(", ", local.unknown_jobs)}"
    }
  }
}
