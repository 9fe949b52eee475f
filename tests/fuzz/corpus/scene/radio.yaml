frequency: 433,5 MHz
terrain: {flat: 10 ft}
ground: {permittivity: 15, conductivity: 0.005}
area: {center: {lat: 37°18'N, lon: -113}, size: [3 km, 2 km]}
cell: [5 m, 2 m]
budget: fine
ceiling: 90
transmitters:
  - &base {name: base, lat: 37.3, lon: 113d0m2sW, height: 20 m, power: 1 W, pattern: sector, tilt: 3}
receivers: [*base, {x: 1, y: 2, altitude: 9, gain: 3 dBd}, {file: table.csv, height: 2}]
map: {height: 1.5 m}
buildings: {file: b.geojson, height: H, material: brick}
foliage: [{file: t.shp, height: 9, radius: 2}]
walls: {file: w.dxf, thickness: 0.2}
land_cover: {file: c.tif, classes: [{value: 1, height: 3, ground: wet}]}
obstacles: [{from: [40, -100, -100], to: [40.2, 100, 12], material: metal}]
slices: [{name: s, transmitter: base, from: {x: 0, y: 0}, to: {x: 9, y: 9}}]
link_matrix: on
impulse_response: on
animation: on
field: on
