terraform import epm_group.treasury "Treasury"
