models = {
  'etlm': ['models/etlm.c'],
  'excitable': ['models/excitable.c'],
  'lyme': ['lyme/ecology.c', 'lyme/main.c', 'lyme/report.c'],
  'multiplexer': ['models/multiplexer.c'],
  'phold': ['models/phold.c'],
  'storage': ['models/storage.c'],
  'traffic': ['models/traffic.c'],
  'wireless': ['wireless/access.c', 'wireless/flows.c', 'wireless/main.c', 'wireless/network.c',
    'wireless/report.c'],
}

programs = [ebbwave, shared]
foreach name, sources : models
  programs += executable(name, sources,
    dependencies: library,
    install: true,
    install_dir: get_option('libexecdir') / 'ebbwave')
endforeach
alias_target('programs', programs)
