# A failed check fails the pipeline, and stops no apply. Any other error in a check stops
# the plan, so each condition is wrapped in try.

locals {
  most_administrators = 2

  # Write these in lower case. Nobody may hold both names of a pair.
  conflicts = [
    ["finance planners", "budget approvers"],
    ["service administrator", "budget approvers"],
  ]
  allowed_nesting              = ["eu analysts in fp&a (eu)"]
  allowed_roles_through_groups = ["viewer", "ad hoc - create"]

  # Everyone's groups and roles, now and from each later moment on.
  entries = flatten([
    for people in concat([local.users], values(local.upcoming)) : [
      for login, held in people : { login = login, names = [for name in concat(held.groups, held.roles) : lower(name)] }
    ]
  ])
  conflicted = distinct(flatten([
    for entry in local.entries : [
      for pair in local.conflicts : "${entry.login} (${join(" and ", pair)})" if length(setsubtract(pair, entry.names)) == 0
    ]
  ]))
  administrators   = distinct([for entry in local.entries : entry.login if contains(entry.names, "service administrator")])
  forbidden_grants = [for line in local.team_lines : "${line.row["User Login"]} in ${line.file}" if !line.is_allowed]
}

check "separation_of_duties" {
  assert {
    condition     = try(length(local.conflicted) == 0, false)
    error_message = "These people hold duties that must be separate, now or later: ${join(", ", local.conflicted)}"
  }
}

check "few_administrators" {
  assert {
    condition     = try(length(local.administrators) <= local.most_administrators, false)
    error_message = "More than ${local.most_administrators} people are or will be administrators: ${join(", ", local.administrators)}"
  }
}

check "teams_give_only_their_own_groups" {
  assert {
    condition     = try(length(local.forbidden_grants) == 0, false)
    error_message = "These rows are ignored, because they give a role or another team's group, or fill an unknown column: ${join(", ", local.forbidden_grants)}"
  }
}

check "live_nesting" {
  data "epm_groups" "present" {
    type = "EPM"
  }

  assert {
    condition = try(alltrue(flatten([
      for outer, group in data.epm_groups.present.groups : [
        for inner in group.member_groups : contains(local.allowed_nesting, lower("${inner} in ${outer}"))
      ]
    ])), false)
    error_message = "This nesting is not allowed: ${try(join(", ", flatten([
      for outer, group in data.epm_groups.present.groups : [
        for inner in group.member_groups : "${inner} in ${outer}" if !contains(local.allowed_nesting, lower("${inner} in ${outer}"))
      ]
    ])), "the groups could not be read")}"
  }
}

check "live_roles_through_groups" {
  data "epm_users" "present" {}

  assert {
    condition = try(alltrue(flatten([
      for user in data.epm_users.present.users : [
        for role in setsubtract(user.roles, user.direct_roles) : contains(local.allowed_roles_through_groups, lower(role))
      ]
    ])), false)
    error_message = "No group may give these roles: ${try(join(", ", flatten([
      for login, user in data.epm_users.present.users : [
        for role in setsubtract(user.roles, user.direct_roles) : "${role} to ${login}" if !contains(local.allowed_roles_through_groups, lower(role))
      ]
    ])), "the roles could not be read")}"
  }
}
