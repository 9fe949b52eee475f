# A LoRa node in New Hampshire, mapped to 30 km. march.py runs a copy of this beside the terrain.
frequency: 915 MHz
terrain: {file: N44W072.hgt}
area: {radius: 30 km}
sensitivity: -130 dBm
transmitters:
  - {name: node, lat: 44.5, lon: -71.5, height: 10 m, power: 30 dBm, gain: 3 dBi}
