# High enough for deep halos across z, and lopsided, so that blocks in three dimensions migrate.
lattice: {size: [26, 22, 66], steps: 24, boundary: fixed}
regions: [{from: [0, 0, 0], to: [9, 22, 66], impedance: 3, permittivity: 2}]
sources: [{at: [11, 9, 31]}, {at: [14, 12, 34], voltage: -0.5}]
probes: [{at: [8, 13, 36]}, {at: [16, 8, 28]}]
