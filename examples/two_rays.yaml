# The ground bounce over flat, average ground, at one frequency.
frequency: 433 MHz
terrain: {flat: 0}
cell: 2 m
fading: exact
map: off
transmitters:
  - {name: mast, x: 0, y: 0, height: 15 m, power: 500 mW}
receivers:
  - {name: near, x: 300, y: 0, height: 2 m}
  - {name: far, x: 1 km, y: 0, height: 2 m}
