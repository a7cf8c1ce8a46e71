# Cues for imagined movements. Times are in seconds.
task: calibration
classes: [left, right, foot]
trials_per_class: 35
style: arrows           # arrows, letters or rhomboid
ready_s: 4              # before the first cue
cue_s: 3.5
pause_s: [1.75, 2.25]   # shortest and longest
break_every: 24         # trials
break_s: 15
