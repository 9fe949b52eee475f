# A small lattice in which every halo changes with every step, so that latency sets the pace.
lattice: {size: [64, 64, 64], steps: 2000}
sources:
  - {at: [30, 32, 32]}
