project('ebbwave', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'optimization=3', 'debug=true', 'warning_level=3'])

cc = meson.get_compiler('c')
root = include_directories('.')
version_argument = '-DEBBWAVE_VERSION="@0@"'.format(meson.project_version())

# A fused multiply-add rounds once where the other back ends round twice, so it is forbidden.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', language: 'c')
add_project_arguments(
  cc.get_supported_arguments('-fno-math-errno', '-Wshadow', '-Wstrict-prototypes',
    '-Wmissing-prototypes', '-Wformat=2', '-Wno-format-nonliteral', '-Wvla'),
  language: 'c')

subdir('base')
subdir('kernels')

if not get_option('kernels_only')
  mpi = dependency('mpi', language: 'c', include_type: 'system')
  subdir('numa')
  subdir('sync')
  subdir('src')
  ebbwave = executable('ebbwave', 'src/main.c',
    c_args: version_argument,
    dependencies: product,
    install: true)
endif

subdir('tests')
subdir('perf')
