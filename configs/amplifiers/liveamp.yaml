# Brain Products LiveAmp.
stream_names: ["LiveAmp*"]
not_eeg: ["AUX*", "ACC_?"]
markers: "LiveAmp*Trigger*"
