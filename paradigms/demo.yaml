# The short experiment of 'bbci demo'.
stages:
  - run: calibration
    with: {trials_per_class: 20, break_s: 0}
  - train: default
  - run: cursor-rate
    with: {trials: 12}
