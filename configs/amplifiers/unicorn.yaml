# g.tec Unicorn Hybrid Black, which sends no metadata.
stream_names: ["UN-*", "Unicorn*"]
stream_type: Data
channels: [Fz, C3, Cz, C4, Pz, PO7, Oz, PO8, AccX, AccY, AccZ, GyroX, GyroY, GyroZ, Battery, Counter, Validation]
