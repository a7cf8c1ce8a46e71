# Eyes open and closed in turn, at a beep: the disturbance that invariant CSP learns to ignore.
task: eyes
ready_s: 3
duration_s: 120
alternate_s: 15
