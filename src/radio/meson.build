radio_sources += files(
  'coverage.c',
  'fingerprints.c',
  'radio.c',
  'solver_choice.c',
)
