# BioSemi ActiveTwo. It declares every channel as microvolts.
stream_names: ["BioSemi*"]
stream_labels: [Trig1, A1]
not_eeg: ["EX?", "EXG?", "AUX*", "AIB*"]
note: BioSemi sends unreferenced EEG, so hum looks stronger than it is. Name the channels A1, A2, ... after your cap.
