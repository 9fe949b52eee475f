# Seal and Perumalla (2009), section 6: n = 80. The steps, the boundary and the source are our choice.
lattice: {size: [80, 80, 80], steps: 400, boundary: periodic}
send_threshold: -1 # the paper also has 0.001 and 0.01
sources:
  - {at: [40, 40, 40], voltage: 1}
probes:
  - {name: near, at: [48, 40, 40]}
  - {name: far, at: [16, 16, 40]}
