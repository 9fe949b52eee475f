# A pulse runs the length of flat ground, and crosses the boundary between two ranks halfway.
frequency: 433 MHz
terrain: {flat: 0}
area: {center: {x: 0, y: 0}, size: [6 km, 200 m]}
cell: 5 m
transmitters:
  - {name: west, x: -2950, y: 0, height: 20 m}
receivers:
  - {name: east, x: 2950, y: 0, height: 2 m}
