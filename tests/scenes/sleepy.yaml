# Tiles wake, fall asleep and wake again, so that the load moves and memory changes hands.
lattice: {size: [72, 28, 12], steps: 90, boundary: fixed}
threshold: 42
sources: [{at: [6, 9, 5]}, {at: [19, 20, 3], voltage: -0.5}]
probes: [{at: [13, 13, 6]}, {at: [25, 14, 5]}, {at: [36, 14, 5]}]
