product_sources += files(
  'lattice/probes.c',
  'lattice/sections.c',
  'outcome.c',
  'page.c',
  'summary.c',
)

radio_sources += files(
  'draw/apng.c',
  'draw/canvas.c',
  'draw/chart.c',
  'draw/png.c',
  'radio/files.c',
  'radio/geotiff.c',
  'radio/kmz.c',
  'radio/picture.c',
  'radio/plots.c',
  'radio/qgis.c',
  'radio/sections.c',
  'radio/shading.c',
  'radio/tables.c',
  'radio/viewer.c',
)

if not gdal.found()
  subdir_done()
endif

# The script of the page's map goes into the program, a string for each line.
script_lines = []
foreach line : import('fs').read('radio/viewer.js').strip().split('\n')
  script_lines += '"@0@",'.format(line.replace('\\', '\\\\').replace('"', '\\"').replace('?', '\\?'))
endforeach
radio_sources += configure_file(input: 'radio/viewer_script.in', output: 'viewer_script.h',
  configuration: {'LINES': '\n'.join(script_lines)})

# Debian's PnetCDF brings Open MPI with it.
has_open_mpi = cc.has_header_symbol('mpi.h', 'OPEN_MPI', dependencies: mpi)
pnetcdf = dependency('pnetcdf', include_type: 'system',
  required: get_option('pnetcdf').disable_auto_if(not has_open_mpi))
product_dependencies += pnetcdf
radio_sources += files(pnetcdf.found() ? 'radio/field.c' : 'radio/field_absent.c')
