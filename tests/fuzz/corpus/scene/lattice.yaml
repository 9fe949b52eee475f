lattice: {size: [80, 80, 80], steps: 200, boundary: periodic}
equation: diffusion
threshold: 80 dB
regions: [{from: [10, 0, 0], to: [20, 80, 40], coefficient: 0.01}]
sources: [{at: [40, 40, 40], voltage: 1}]
probes: [{name: p, at: [50, 40, 40]}]
