# Corrects what an LSL stream says about itself. null means: believe the stream.
channels: null   # a name for every channel, in the stream's order, such as [C3, Cz, C4, EOG]
unit: null       # of the voltage channels: V, mV, uV or nV
markers: null    # the marker stream; null looks for NAME-markers
mains_hz: null   # 50 or 60, noted in the recording
