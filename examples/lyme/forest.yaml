# Ten years in a forest of 2 km by 2 km. `lyme --help` lists all keys, and docs/lyme.md their sources.
#   lyme --parameters forest.yaml -o results/lyme
end: 3650          # days
columns: 100       # nodes of 20 m
rows: 100
nests: 5000
mice: 3900
deer: 80
focus: 150         # metres around the middle, where the infection starts
infected-ticks: 0.25
to-tick: 0.6       # the chance that a tick catches it from an infected mouse
