# Hills east of the demo's valley, 1,000 cells across.
frequency: 50 MHz
terrain: {file: ../../examples/cumberland.tif}
area: {center: {lat: 36.565, lon: -84.135}, size: [8 km, 8 km]}
cell: 8 m
transmitters:
  - {name: base, lat: 36.565, lon: -84.135, height: 30 m}
