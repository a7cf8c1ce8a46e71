"""Experiments: a source of EEG, tasks, training and the recorder, working together."""
