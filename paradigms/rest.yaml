# Rest with open eyes, for the performance predictor.
task: rest
ready_s: 3
duration_s: 120
