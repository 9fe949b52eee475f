example_models = {}
foreach name : ['etlm', 'excitable', 'multiplexer', 'phold', 'traffic']
  example_models += {name: executable(name, 'models' / name + '.c', dependencies: library)}
endforeach
example_models += {
  'lyme': executable('lyme', 'lyme/ecology.c', 'lyme/main.c', 'lyme/report.c', dependencies: library),
  'wireless': executable('wireless', 'wireless/access.c', 'wireless/flows.c', 'wireless/main.c',
    'wireless/network.c', 'wireless/report.c', dependencies: library),
}

programs = [ebbwave, shared]
foreach name, program : example_models
  programs += program
endforeach
alias_target('programs', programs)
