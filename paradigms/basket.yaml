# A falling ball is steered into one of three fields, which meet at -0.5 and +0.5.
task: basket
trials: 25
ready_s: 3
hold_s: 0.4     # the ball waits at the top for this long
fall_s: 2.6     # the Berlin study chose 2.1 to 3 for each person
speed: 0.55     # sideways distance a second at a control value of 1
result_s: 0.5   # the outcome shows for this long
