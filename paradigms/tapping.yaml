# Self-paced presses of F (left hand) and J (right hand), to calibrate on the readiness potential.
task: tapping
trials: 200        # key presses
taps_per_min: 30   # 30 to 120
ready_s: 4
