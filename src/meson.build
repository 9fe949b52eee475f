# What scenes and models share. It needs no GDAL.
library_sources = files(
  'engine/engine.c',
  'engine/machinery.c',
  'engine/recovery.c',
  'engine/settings.c',
  'engine/tile_run.c',
  'input/cells.c',
  'input/columns.c',
  'input/degrees.c',
  'input/document.c',
  'input/encoding.c',
  'input/file.c',
  'input/flags.c',
  'input/node.c',
  'input/numerals.c',
  'input/table.c',
  'input/values.c',
  'library/events/arguments.c',
  'library/events/figures.c',
  'library/events/main.c',
  'library/parameters.c',
  'library/pictures.c',
  'library/program.c',
  'library/report.c',
  'library/stencil/main.c',
  'library/stencil/model.c',
  'library/tables.c',
  'output/bars.c',
  'output/csv.c',
  'output/folder.c',
  'output/html.c',
  'output/json.c',
  'profile/advice.c',
  'profile/findings.c',
  'profile/json.c',
  'profile/sections.c',
  'profile/text.c',
  'support/memory.c',
  'support/notes.c',
  'support/progress.c',
)
formats = [dependency('jansson', version: '>= 2.13'), dependency('yaml-0.1')]
runtime = declare_dependency(
  link_with: static_library('runtime', library_sources,
    c_args: version_argument,
    dependencies: [kernels, sync, formats]),
  dependencies: [kernels, sync, formats])

if meson.is_subproject()
  subdir_done()
endif

gdal = dependency('gdal', version: '>= 3.6', include_type: 'system', required: get_option('gdal'))
product_dependencies = [runtime]

product_sources = files(
  'bench/bench.c',
  'bench/launcher.c',
  'bench/mixes.c',
  'bench/results.c',
  'cli/command.c',
  'cli/options.c',
  'lattice/diffusion.c',
  'lattice/lattice.c',
  'lattice/regions.c',
  'lattice/start.c',
  'report/lattice/probes.c',
  'report/lattice/sections.c',
  'report/outcome.c',
  'report/page.c',
  'report/summary.c',
  'scene/antenna.c',
  'scene/common.c',
  'scene/lattice_scene.c',
  'scene/layers.c',
  'scene/material.c',
  'scene/pattern.c',
  'scene/place.c',
  'scene/radio_scene.c',
  'scene/scene.c',
  'scene/sites.c',
  'scene/terrain_spec.c',
  'scene/track.c',
  'scene/views.c',
  'wave/cell_index.c',
  'wave/meter.c',
  'wave/meter_set.c',
  'wave/model.c',
  'wave/run.c',
  'wave/send_threshold.c',
  'wave/spans.c',
  'wave/storage.c',
  'wave/tile.c',
)

radio_sources = files(
  'calibrate/calibrate.c',
  'calibrate/fit.c',
  'calibrate/measurements.c',
  'calibrate/output.c',
  'calibrate/stored_run.c',
  'clutter/attributes.c',
  'clutter/clutter.c',
  'clutter/cover.c',
  'clutter/features.c',
  'clutter/placing.c',
  'clutter/shapes.c',
  'clutter/slab.c',
  'clutter/vector.c',
  'geodata/geodata.c',
  'geodata/offline.c',
  'geodata/points.c',
  'radio/campaign.c',
  'radio/choice.c',
  'radio/cost.c',
  'radio/fitness.c',
  'radio/grid/cells.c',
  'radio/grid/grid.c',
  'radio/grid/landscape.c',
  'radio/grid/sheet.c',
  'radio/grid/walls.c',
  'radio/plan.c',
  'radio/radials/batch.c',
  'radio/radials/fan.c',
  'radio/radials/join.c',
  'radio/radials/radials.c',
  'radio/radio.c',
  'radio/results/echoes.c',
  'radio/results/intake.c',
  'radio/results/results.c',
  'radio/results/service.c',
  'radio/results/storage.c',
  'radio/shot/feed.c',
  'radio/shot/listeners.c',
  'radio/shot/pulse.c',
  'radio/shot/reading.c',
  'radio/shot/sampling.c',
  'radio/shot/shot.c',
  'radio/shot/timetable.c',
  'radio/stretch_error.c',
  'radio/traits.c',
  'report/draw/canvas.c',
  'report/draw/chart.c',
  'report/draw/film.c',
  'report/radio/files.c',
  'report/radio/geotiff.c',
  'report/radio/kmz.c',
  'report/radio/picture.c',
  'report/radio/plots.c',
  'report/radio/qgis.c',
  'report/radio/sections.c',
  'report/radio/shading.c',
  'report/radio/tables.c',
  'report/radio/viewer.c',
  'terrain/elevation.c',
  'terrain/frame.c',
  'terrain/relief.c',
  'terrain/repair.c',
  'terrain/resample.c',
  'world/furnish.c',
  'world/ground.c',
  'world/starter.c',
  'world/stations.c',
  'world/world.c',
)

if gdal.found()
  product_dependencies += [gdal, dependency('cairo', include_type: 'system'), dependency('zlib')]
  product_sources += radio_sources

  # The script of the page's map goes into the program, a string for each line.
  script_lines = []
  foreach line : import('fs').read('report/radio/viewer.js').strip().split('\n')
    script_lines += '"@0@",'.format(line.replace('\\', '\\\\').replace('"', '\\"').replace('?', '\\?'))
  endforeach
  product_sources += configure_file(input: 'report/radio/viewer_script.in', output: 'viewer_script.h',
    configuration: {'LINES': '\n'.join(script_lines)})

  # Debian's PnetCDF brings Open MPI with it.
  has_open_mpi = cc.has_header_symbol('mpi.h', 'OPEN_MPI', dependencies: mpi)
  pnetcdf = dependency('pnetcdf', include_type: 'system',
    required: get_option('pnetcdf').disable_auto_if(not has_open_mpi))
  product_dependencies += pnetcdf
  product_sources += files(pnetcdf.found() ? 'report/radio/field.c' : 'report/radio/field_absent.c')
else
  product_sources += files('radio_absent.c')
endif

# All of the program but main(), so that tests can link it.
product = declare_dependency(
  link_with: static_library('product', product_sources,
    c_args: version_argument,
    dependencies: product_dependencies),
  dependencies: product_dependencies)
