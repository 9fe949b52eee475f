# A building, a thin wall and trees, whose cells lose energy.
frequency: 433 MHz
terrain: {flat: 0}
area: {center: {x: 0, y: 0}, size: [160, 32]}
cell: 8
buildings: {file: town.geojson, height: 4}
foliage: {file: town.geojson, height: 7, radius: 20}
transmitters: [{x: -70, y: 0, height: 3}]
receivers: [{x: 70, y: 5, height: 2}]
