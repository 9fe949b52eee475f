radio_sources += files(
  'coverage.c',
  'fingerprints.c',
  'radio.c',
)
