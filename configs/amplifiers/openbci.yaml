# The OpenBCI GUI, which sends neither labels nor units. Copy this file and add 'channels' for your cap.
stream_names: ["obci_eeg*", "OpenBCI*"]
max_channels: 16
note: The OpenBCI GUI must send 'TimeSeries'. Name the channels after your cap, so that every method can be used.
