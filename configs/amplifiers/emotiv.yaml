# EmotivPRO, which declares its bookkeeping columns as EEG.
stream_names: ["EmotivDataStream-EEG*"]
not_eeg: [Timestamp, Counter, Interpolate]
note: The EPOC and Insight headsets have no C3 or C4, so motor imagery will be weak at best.
