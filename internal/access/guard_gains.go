package access

// holdBackAfterFailedGains makes a login lose nothing while it lacks something that
// it was to gain. So a move or a promotion never leaves someone with neither.
func holdBackAfterFailedGains(steps Steps) {
	lacking := steps.Gains().loginSet()
	steps.holdBackLosses(lacking, FailedGain)
	for i, step := range steps {
		if step.Obstacle == NoPredefinedRole && lacking.Has(step.Login) {
			steps[i].Obstacle = FailedGain
		}
	}
}
