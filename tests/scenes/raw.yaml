# Lossless, and periodic with odd sizes. The raw start's sources lie on the cuts.
lattice: {size: [23, 18, 37], steps: 43}
start: raw
regions: [{from: [2, 0, 9], to: [9, 13, 30], impedance: 3, permittivity: 2}]
sources: [{at: [11, 8, 15]}, {at: [3, 12, 32], voltage: -0.5}]
probes: [{at: [0, 0, 0]}, {at: [12, 8, 16]}]
