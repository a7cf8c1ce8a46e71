"""Comparing methods on a cohort, by causal replay through the live decoder."""
