# The radios of the hill. Its links come from the run of scene.yaml: see run.sh.
end: 120
traffic: traffic.csv
power: 14
sensitivity: -100
