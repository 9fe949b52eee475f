example_models = {}
foreach name : ['etlm', 'multiplexer', 'phold', 'traffic']
  example_models += {name: executable(name, 'models' / name + '.c', dependencies: library)}
endforeach

programs = [ebbwave, shared]
foreach name, program : example_models
  programs += program
endforeach
alias_target('programs', programs)
