# A LoRa gateway in the hills of northern New Hampshire, mapped to 25 km.
# The terrain's source is in README.md beside this file.
frequency: 915 MHz
terrain: {file: new_hampshire.tif}
area: {radius: 25 km}
sensitivity: -130 dBm
transmitters:
  - {name: Gateway, lat: 44.5, lon: -71.5, height: 30 m, power: 1 W, gain: 3 dBi}
receivers:
  - {name: River gauge, lat: 44.49, lon: -71.58, height: 3 m}
  - {name: South farm, lat: 44.38, lon: -71.56, height: 3 m}
  - {name: North farm, lat: 44.62, lon: -71.52, height: 3 m}
