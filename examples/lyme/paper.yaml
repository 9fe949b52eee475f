# The large problem of Deelman and Szymanski: 40,000 nodes and about 4,000 animals. Mice are too
# thin on the ground here to keep the infection going; it serves to measure the runtime.
# For their heavy columns, add --band-columns 100.
end: 365
columns: 200
rows: 200
nests: 5000
mice: 3700
deer: 300
deer-stride: 1     # the paper's objects move to neighbouring nodes only
