# An impulse in the 80^3 lattice of Seal and Perumalla, with a wall of higher impedance.
lattice: {size: [80, 80, 80], steps: 200, boundary: periodic}
regions:
  - {from: [55, 0, 0], to: [65, 80, 80], impedance: 2.5}
sources:
  - {at: [40, 40, 40], voltage: 1}
probes:
  - {name: before, at: [50, 40, 40]}
  - {name: behind, at: [70, 40, 40]}
