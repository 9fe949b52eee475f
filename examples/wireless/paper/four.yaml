# Thoppian et al., section VI: two groups, and 512 bytes every half second from one to the other.
#   wireless --parameters four.yaml --parallelism
end: 60
sites: four.csv
traffic: four_flow.csv
interval: 0.5
bytes: 512
sense: 0
