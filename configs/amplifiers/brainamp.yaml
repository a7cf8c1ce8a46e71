# Brain Products BrainAmp. It sends int16; the scaling factor of each channel is read from the stream.
stream_names: ["BrainAmp*"]
markers: "BrainAmp*Markers*"
