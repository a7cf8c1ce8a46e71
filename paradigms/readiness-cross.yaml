# A cross shows the predicted hand (sideways) and the coming movement (upward) while the participant taps.
task: readiness-cross
trials: 100        # key presses
taps_per_min: 30   # 30 to 120
ready_s: 4
