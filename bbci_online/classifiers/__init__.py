"""Linear classifiers, as scikit-learn estimators."""
