# All sources lie in one half of a long lattice, and the waves hardly leave that half.
lattice: {size: [1600, 96, 96], steps: 400, boundary: fixed}
threshold: auto
sources:
  - {at: [100, 48, 48]}
  - {at: [250, 40, 56]}
  - {at: [400, 56, 40]}
  - {at: [550, 48, 48]}
