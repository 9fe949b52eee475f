# A fan of radials over hills, with a receiver's own radial and its picture.
frequency: 150 MHz
terrain: {file: ../../examples/cumberland.tif}
area: {radius: 600}
budget: draft
radials: 24
transmitters: [{lat: 36.588, lon: -84.208, height: 20}]
receivers: [{lat: 36.591, lon: -84.205, height: 2}]
