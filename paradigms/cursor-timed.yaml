# A rate cursor whose trials all last as long; the side at the end decides. It can learn as it runs.
task: cursor-timed
classes: [left, right]   # two of left, right and foot; a model's own classes count first
learning: bias           # bias (without labels), classifier (supervised) or patches (reselected after each trial)
trials: 100
ready_s: 3
hold_s: 1.0
speed: 0.35
timeout_s: 4             # the length of a trial
result_s: 2
