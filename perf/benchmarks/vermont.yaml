# Rolling hills. The benchmark names the terrain file.
frequency: 144 MHz
terrain: {file: N44W072.hgt}
area: {center: {lat: 44.5, lon: -71.6}, size: [6 km, 5 km]}
cell: 12.5 m
transmitters:
  - {lat: 44.51, lon: -71.61, height: 20 m}
