product_sources += files(
  'bench/bench.c',
  'bench/launcher.c',
  'bench/mixes.c',
  'bench/results.c',
  'command.c',
  'options.c',
)

radio_sources += files(
  'calibrate/calibrate.c',
  'calibrate/fit.c',
  'calibrate/measurements.c',
  'calibrate/output.c',
  'calibrate/stored_run.c',
  'init.c',
)

if not gdal.found()
  product_sources += files('radio_absent.c')
endif
