# Heat from a point spreads in a closed box, and slowly through an insulating wall with a gap.
lattice: {size: [96, 64, 64], steps: 3000, boundary: closed}
equation: diffusion
coefficient: 0.15
threshold: auto
regions:
  - {from: [56, 0, 0], to: [60, 48, 64], coefficient: 0.002}
sources:
  - {at: [40, 32, 32], voltage: 1000}
probes:
  - {name: near, at: [52, 32, 32]}
  - {name: behind the wall, at: [66, 24, 32]}
  - {name: behind the gap, at: [66, 54, 32]}
