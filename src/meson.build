gdal = dependency('gdal', version: '>= 3.6', include_type: 'system', required: get_option('gdal'))
product_dependencies = [
  kernels,
  sync,
  dependency('jansson', version: '>= 2.13'),
  dependency('yaml-0.1'),
]

product_sources = files(
  'bench/bench.c',
  'bench/launcher.c',
  'bench/mixes.c',
  'bench/results.c',
  'cli/command.c',
  'cli/machinery.c',
  'cli/options.c',
  'lattice/lattice.c',
  'lattice/regions.c',
  'lattice/start.c',
  'profile/advice.c',
  'profile/findings.c',
  'report/bars.c',
  'report/folder.c',
  'report/html.c',
  'report/json.c',
  'report/outcome.c',
  'report/page.c',
  'report/page_lattice.c',
  'report/page_profile.c',
  'report/profile_json.c',
  'report/profile_text.c',
  'report/summary.c',
  'report/tables.c',
  'scene/common.c',
  'scene/document.c',
  'scene/file.c',
  'scene/lattice_scene.c',
  'scene/material.c',
  'scene/node.c',
  'scene/radio_scene.c',
  'scene/scene.c',
  'scene/sites.c',
  'scene/table.c',
  'scene/values.c',
  'support/memory.c',
  'support/notes.c',
  'support/progress.c',
  'wave/cell_index.c',
  'wave/engine.c',
  'wave/meter.c',
  'wave/meter_set.c',
  'wave/model.c',
  'wave/send_threshold.c',
  'wave/spans.c',
  'wave/tile.c',
)

radio_sources = files(
  'radio/antenna.c',
  'radio/grid.c',
  'radio/ground.c',
  'radio/landscape.c',
  'radio/listeners.c',
  'radio/plan.c',
  'radio/pulse.c',
  'radio/radio.c',
  'radio/results.c',
  'radio/stations.c',
  'radio/stretch_error.c',
  'radio/timetable.c',
  'radio/world.c',
  'report/geotiff.c',
  'report/page_radio.c',
  'report/picture.c',
  'report/radio_files.c',
  'report/shading.c',
  'terrain/elevation.c',
  'terrain/frame.c',
  'terrain/relief.c',
  'terrain/repair.c',
  'terrain/resample.c',
)

if gdal.found()
  product_dependencies += [gdal, dependency('cairo', include_type: 'system')]
  product_sources += radio_sources
else
  product_sources += files('radio_absent.c')
endif

# All of the program but main(), so that tests can link it.
product = declare_dependency(
  link_with: static_library('product', product_sources,
    c_args: version_argument,
    dependencies: product_dependencies),
  dependencies: product_dependencies)
