# ANT Neuro eego, which sends volts but declares microvolts.
stream_names: ["eego*", "EE2??-*", "EE4??-*"]
unit: V
note: The eego sends no electrode names. Name the channels after your cap, so that every method can be used.
