# Brain Products actiCHamp. Its marker stream shares the EEG's source id, so it is found by name.
stream_names: ["actiCHamp*"]
not_eeg: ["AUX*"]
markers: "actiCHamp*Markers*"
