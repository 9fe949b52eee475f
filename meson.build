project('ebbwave', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'optimization=3', 'debug=true', 'warning_level=3',
    'b_ndebug=true'])

cc = meson.get_compiler('c')
root = include_directories('.')
version_argument = '-DEBBWAVE_VERSION="@0@"'.format(meson.project_version())

# A fused multiply-add rounds once where the other back ends round twice, so it is forbidden.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', language: 'c')
add_project_arguments(
  cc.get_supported_arguments('-fno-math-errno', '-fno-semantic-interposition',
    '-Wshadow', '-Wstrict-prototypes',
    '-Wmissing-prototypes', '-Wformat=2', '-Wno-format-nonliteral', '-Wvla'),
  language: 'c')

# SimGrid runs each rank inside one process, and swaps in its own clock.
simulated = get_option('mpi') == 'smpi'
if simulated
  add_project_arguments('-include', 'smpi/smpi_helpers.h', '-DSMPI_NO_OVERRIDE_MALLOC',
    '-DEBBWAVE_SIMULATED', language: 'c')
endif

subdir('base')
subdir('kernels')

if not get_option('kernels_only')
  subdir('numa')
  subdir('perf/profile')
  subdir('sync')
  subdir('src')
  if not simulated
    subdir('packaging')
  endif
  if meson.is_subproject()
    subdir_done()
  endif

  features = ['+openmp']
  foreach name, present : {'gdal': gdal.found(), 'libnuma': libnuma.found(), 'papi': sde.found(),
      'pnetcdf': gdal.found() and pnetcdf.found()}
    features += (present ? '+' : '-') + name
  endforeach
  ebbwave = build_target('ebbwave', 'src/cli/main.c',
    target_type: simulated ? 'shared_module' : 'executable',
    c_args: [version_argument, '-DEBBWAVE_FEATURES="@0@"'.format(' '.join(features))],
    dependencies: product,
    install: not simulated)
endif

if not simulated
  if not get_option('kernels_only')
    subdir('examples')
    subdir('perf/simulation')
  endif
  subdir('tests')
  subdir('perf/benchmarks')
endif
