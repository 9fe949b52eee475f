# A pulse at each end of a long lattice. The cut between two ranks stays quiet.
lattice: {size: [1024, 48, 48], steps: 600, boundary: absorbing}
threshold: 60
sources:
  - {at: [120, 24, 24]}
  - {at: [900, 24, 24]}
