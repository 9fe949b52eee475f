# Steep canyons, in whose shadows half of the map is below the floor. The benchmark names the terrain file.
frequency: 50 MHz
polarization: horizontal
terrain: {file: zion_srtm.tif}
area: {center: {lat: 37.3, lon: -113.05}, size: [4 km, 4 km]}
cell: 10 m
transmitters:
  - {lat: 37.305, lon: -113.06, height: 15 m}
