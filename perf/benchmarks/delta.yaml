# For send_threshold: a source in one rank's half, and probes in both.
lattice: {size: [80, 80, 80], steps: 600}
sources:
  - {at: [20, 40, 40], voltage: 1}
probes:
  - {name: near, at: [30, 45, 40]}
  - {name: far, at: [55, 45, 40]}
