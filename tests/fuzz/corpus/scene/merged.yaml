frequency: 1e8
terrain: ~
map: yes
land_cover: []
transmitters:
  - &a {x: 0, y: 0, height: 9, power: null}
  - {<<: [*a, {gain: 3}], name: null, x: 5}
receivers:
