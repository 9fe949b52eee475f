# The scenario of Bauer and Page (2007): 754 radios that send at once, and one summed field.
# run.sh beside this file makes the terrain and the radios, and runs it.
frequency: 10 MHz
terrain: {file: terrain.dt1}
area: {center: {lat: 14.5, lon: 45.5}, size: [100 km, 100 km]}
cell: [100 m, 10 m]
ceiling: 100 m
transmit: together
transmitters: radios.csv
map: {height: 2 m}
sensitivity: -90 dBm
