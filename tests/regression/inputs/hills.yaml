frequency: 100 MHz
terrain: {file: hills.tif}
area: {center: {x: 500010, y: 4999990}, size: [520, 360]}
cell: 26
transmitters:
  - {name: mast, lat: 45.1538, lon: 8.9977, height: 17, power: 4 W}
receivers:
  - {name: behind, lat: 45.1541, lon: 9.0027, height: 3}
  - {name: valley, lat: 45.1523, lon: 8.9991, height: 11}
