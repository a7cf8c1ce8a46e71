# A whole Berlin experiment. A stage runs a paradigm or trains with a decoder config; 'with' overrides its keys.
stages:
  - run: calibration
  - train: default
  - run: cursor-position
    repeat: 1
  - run: cursor-rate
  - run: basket
