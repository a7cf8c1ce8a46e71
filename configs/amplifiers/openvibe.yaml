# OpenViBE's LSL export. It states no unit: microvolts are assumed, and volts are noticed. Markers are int32 codes.
stream_names: ["openvibeSignal*"]
markers: "openvibeMarkers*"
