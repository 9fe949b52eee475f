# Every cell takes every step. The boundary is zero, like that of the peer.
lattice: {size: [512, 512, 512], steps: 300, boundary: fixed}
threshold: off
sources:
  - {at: [256, 256, 256], voltage: 1}
