# Predicting a finger movement before it happens.
stages:
  - run: tapping
  - train: default
    with: {method: readiness}
  - run: readiness-cross
