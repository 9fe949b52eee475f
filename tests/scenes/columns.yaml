# Tiles of one column, which take the fastest path.
lattice: {size: [13, 11, 200], steps: 30, boundary: fixed}
sources: [{at: [3, 4, 100]}]
probes: [{at: [7, 5, 101]}]
