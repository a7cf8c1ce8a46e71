# Feedback from the first trial (Vidaurre et al.). A model that is given, such as the starter, replaces the first patches.
stages:
  - run: cursor-timed
    with: {learning: classifier}
  - run: cursor-timed
    with: {learning: patches}
    repeat: 2
  - train: default
    with: {method: cspp+csp, band_hz: [8, 32], interval_s: [0.75, 3.75]}
  - run: cursor-timed
