example_models = {}
foreach name : ['etlm', 'multiplexer', 'phold', 'traffic']
  example_models += {name: executable(name, 'models' / name + '.c', dependencies: library)}
endforeach
