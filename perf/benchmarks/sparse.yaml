# A pulse at each end of a long lattice. The boundary between two ranks stays inactive.
lattice: {size: [2048, 48, 48], steps: 1200, boundary: absorbing}
threshold: 70
sources:
  - {at: [200, 24, 24]}
  - {at: [1848, 24, 24]}
