# Each folder adds its files to three lists. The library for models needs library_sources alone.
# The program adds product_sources, and in a build with GDAL also radio_sources.
library_sources = []
product_sources = []
radio_sources = []

subdir('util')
subdir('runtime')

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

foreach folder : ['scene', 'geo', 'solvers', 'radio', 'report', 'cli']
  subdir(folder)
endforeach

if gdal.found()
  product_dependencies += [gdal, dependency('cairo', include_type: 'system'), dependency('zlib'),
    dependency('libavutil', version: '>= 57', include_type: 'system')]
  product_sources += radio_sources
endif

# This is all of the program but main(), so that tests can link it.
product = declare_dependency(
  link_with: static_library('product', product_sources,
    c_args: version_argument,
    dependencies: product_dependencies),
  dependencies: product_dependencies)
