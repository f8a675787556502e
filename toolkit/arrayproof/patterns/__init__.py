"""Array models, far fields, their metrics, and judging them against a goal.

scope.check_goal(goal, positions, frequency, steer)          # InputError before any solving
scope.goal_cuts(goal, positions, steer)                      # the cuts' phi, in degrees
metrics.measure(pattern, positions, frequency, goal, steer)  # results.Metrics
metrics.taper_efficiency(weights)
judge.judge(metrics, goal)                                   # results.Requirement, one for each limit
cuts.cut_levels(pattern, metrics.peak_field, phi_deg, theta_deg), cuts.uv_levels(...)
"""
