# Seal and Perumalla (2009), section 6: n = 130. The steps, the boundary and the source are our choice.
lattice: {size: [130, 130, 130], steps: 400, boundary: periodic}
send_threshold: -1 # the paper also has 0.001 and 0.01
sources:
  - {at: [65, 65, 65], voltage: 1}
probes:
  - {name: near, at: [78, 65, 65]}
  - {name: far, at: [26, 26, 65]}
