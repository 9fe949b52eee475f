radio_sources += files(
  'coverage.c',
  'error_warning.c',
  'errors.c',
  'fingerprints.c',
  'radio.c',
  'remedy.c',
  'solver_choice.c',
)
