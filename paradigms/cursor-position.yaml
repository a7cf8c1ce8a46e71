# The control value sets the cursor's position. The fields begin at -1 and +1.
task: cursor-position
trials: 25
ready_s: 3
hold_s: 0.5     # time in the centre that arms the cursor
centre: 0.7     # the centre reaches this far to each side
scale: 1.1      # position at a control value of 1
timeout_s: 12   # from the target's appearance; counts as an error
result_s: 0.5   # the outcome shows for this long
