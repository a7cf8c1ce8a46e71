# Corrects what an LSL stream says about itself. null means: believe the stream. Patterns may hold * and ?.
channels: null      # a name for every channel, in the stream's order, such as [C3, Cz, C4, EOG]
not_eeg: []         # patterns of channels that are recorded but never decoded
unit: null          # of the voltage channels: V, mV, uV or nV
markers: null       # the marker stream, or a pattern for it; null looks for NAME-markers
mains_hz: null      # 50 or 60, noted in the recording
max_channels: null  # a stream with more is refused
note: null          # shown on connecting
# A built-in config is used unasked if one of these fits:
stream_names: []    # patterns of the stream's name
stream_labels: []   # channel labels that the stream has, all of them
stream_type: null   # for a stream without labels and with as many channels as 'channels'
