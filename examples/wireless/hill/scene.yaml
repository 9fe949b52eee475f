# Two groups on either side of a hill, and a router on top: figure 4 of Thoppian et al.
frequency: 433 MHz
terrain: {profile: ridge.csv}
cell: 2 m
map: off
link_matrix: on
transmitters:
  - {name: west1, x: 150, height: 2 m}
receivers:
  - {name: west2, x: 350, height: 2 m}
  - {name: west3, x: 550, height: 2 m}
  - {name: router, x: 1500, height: 15 m}
  - {name: east1, x: 2450, height: 2 m}
  - {name: east2, x: 2650, height: 2 m}
  - {name: east3, x: 2850, height: 2 m}
