# Seal and Perumalla (2009), section 6: n = 30. The steps, the boundary and the source are our choice.
lattice: {size: [30, 30, 30], steps: 400, boundary: periodic}
send_threshold: -1 # the paper also has 0.001 and 0.01
sources:
  - {at: [15, 15, 15], voltage: 1}
probes:
  - {name: near, at: [18, 15, 15]}
  - {name: far, at: [6, 6, 15]}
