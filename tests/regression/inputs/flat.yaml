frequency: 150 MHz
terrain: {flat: 12}
area: {center: {x: 0, y: 0}, size: [120, 80]}
cell: 5
transmitters:
  - {x: -48, y: -7, height: 7}
receivers:
  - {x: 51, y: 13, height: 2}
  - {x: 19, y: -33, height: 9}
