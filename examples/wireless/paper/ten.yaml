# As four.yaml, with five nodes in each group.
end: 60
sites: ten.csv
traffic: ten_flow.csv
interval: 0.5
bytes: 512
sense: 0
