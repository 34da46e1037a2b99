; A stand-in for a sliced model.
G28
G1 X20 Y20 Z0.2
