terraform import epm_group_membership_exclusive.planners "Finance Planners"
