# The grid and the steps of the example etlm, for the tile scheduler. Every cell takes every step.
lattice: {size: [128, 128, 10], steps: 40, boundary: fixed}
sources:
  - {at: [64, 64, 1], voltage: 1}
