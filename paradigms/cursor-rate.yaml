# The control value sets the cursor's speed. The fields begin at -1 and +1.
task: cursor-rate
trials: 25
ready_s: 3
hold_s: 0.75    # the cursor stays in the middle for this long
speed: null     # distance a second at a control value of 1; null is 1 to 1.8, by the accuracy so far
timeout_s: 10   # from the target's appearance; counts as an error
result_s: 0.3   # the outcome shows for this long
