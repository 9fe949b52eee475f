lattice: {size: [72, 24, 37], steps: 120, boundary: closed}
equation: diffusion
threshold: 110
regions: [{from: [14, 0, 0], to: [17, 13, 37], coefficient: 0.01}]
sources: [{at: [11, 11, 16]}, {at: [40, 3, 31], voltage: -0.0001}]
probes: [{at: [19, 12, 16]}, {at: [36, 4, 30]}]
