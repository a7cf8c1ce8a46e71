"""Spatial filters, as scikit-learn estimators on trial covariances."""
