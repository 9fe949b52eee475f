lattice: {size: [19, 14, 11], steps: 40}
regions:
  - {from: [8, 0, 2], to: [12, 9, 11], impedance: 2.5, permittivity: 2}
  - {from: [10, 4, 0], to: [19, 14, 6], permittivity: 3}
sources: [{at: [7, 5, 4], voltage: 1.5}, {at: [14, 10, 8], voltage: -1}, {at: [2, 12, 1], voltage: -0.5}]
probes: [{name: near, at: [9, 6, 5]}, {at: [18, 0, 10]}]
