# Lossy ground, an absorber, meters, and tiles that retire.
frequency: 433 MHz
terrain: {flat: 0}
area: {center: {x: 0, y: 0}, size: [400, 40]}
cell: 10
transmitters: [{x: -180, y: 0, height: 6}]
receivers: [{x: 170, y: 5, height: 2}]
