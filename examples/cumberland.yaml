# A 6 m band base station above a valley of the Cumberland Mountains, Tennessee.
# The terrain's source is in README.md beside this file.
frequency: 50 MHz
terrain: {file: cumberland.tif}
area: {center: {lat: 36.585, lon: -84.205}, size: [4.8 km, 4 km]}
cell: 8 m
transmitters:
  - {name: Base, lat: 36.588, lon: -84.208, height: 30 m, power: 25 W}
receivers:
  - {name: North farm, lat: 36.599, lon: -84.192, height: 6 m}
  - {name: Lake, lat: 36.574, lon: -84.195, height: 2 m}
  - {name: West road, lat: 36.580, lon: -84.226, height: 2 m}
