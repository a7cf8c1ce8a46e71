# How a model is trained. A file of your own needs only the keys that differ. null means: choose from the data.
method: csp
pair: null                # such as [left, foot]
band_hz: null             # such as [8, 30]
interval_s: null          # after the cue, such as [0.75, 3.5]
filters_per_class: null   # null keeps one to three by the ratio of medians
window_ms: 750            # of the live decoder, 250 to 1000
reject_artifacts: true
channels: null            # null is all EEG but the frontal pole and the rim
exclude_channels: []
patch_form: small
patch_centres: [FC3, FC1, FCz, FC2, FC4, C3, C1, Cz, C2, C4, CP3, CP1, CPz, CP2, CP4, P3, Pz, P4]
adaptation_rate: 0.05     # of the bias, per trial
