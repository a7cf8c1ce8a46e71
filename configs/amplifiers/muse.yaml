# InteraXon Muse. Its Unix-time stamps are moved onto the LSL clock.
stream_names: ["Muse*"]
stream_labels: [TP9, AF7, AF8, TP10, Right AUX]
not_eeg: ["*AUX*"]
