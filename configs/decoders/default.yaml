# How a model is trained. A file of your own needs only the keys that differ. null means: choose from the data.
method: auto
classifier: lda           # lda, rfd, sfd or lpm
use_classes: null         # such as [left, foot]
band_hz: null             # such as [8, 30]
interval_s: null          # after the cue, such as [0.75, 3.5]
filters_per_class: null   # csp and cspp keep one to three, by the ratio of medians
window_ms: 750            # of the live decoder, 250 to 1000
reject_artifacts: true
channels: null            # null is all EEG but the frontal pole and the rim
exclude_channels: []
adaptation_rate: 0.05     # of the bias, per trial
cross_validate: true      # false is faster, and reports no accuracy

prior: true               # auto: add the model of other people, where the cap and the classes fit it
patch_form: null          # cspp: small, six, large, eight, eightsparse, ten, twelve or eighteen
patch_centres: 18         # cspp, laplacian, car: a number from 3 to 18, or names such as [C3, Cz, C4]
stationarity: null        # scsp: lambda
divergence: beta          # divcsp: kl, beta, bhattacharyya or gamma
robustness: null          # divcsp: beta or gamma
toward: none              # divcsp: regularise toward none, stationarity or subjects
regularisation: null      # divcsp: nu
others: []                # divcsp: a recording of each other subject
disturbance: []           # icsp: recordings of what to ignore
invariance: null          # icsp: xi
delay_ms: null            # cssp
target: null              # spoc: the channel to follow, instead of classes
groups: []                # ensemble-csp, two-step-csp: the markers that begin each condition; else a group per file
ar_features: false        # ovr, sim, pairwise: add autoregressive coefficients
