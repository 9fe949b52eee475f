# The library for models, and what is installed beside the program.
whole = static_library('whole',
  dependencies: [base.as_link_whole(), kernels.as_link_whole(), numa.as_link_whole(),
    profile.as_link_whole(), sync.as_link_whole(), runtime.as_link_whole()])
system_libraries = [formats, mpi, openmp, libnuma, papi, sde, dependency('threads'), cc.find_library('m')]

exports = meson.current_source_dir() / 'exports.map'
shared = shared_library('ebbwave',
  link_whole: whole,
  dependencies: system_libraries,
  link_args: '-Wl,--version-script=' + exports,
  link_depends: exports,
  soversion: 0,
  install: true)
static = static_library('ebbwave',
  custom_target(input: whole, output: 'ebbwave.o', command: [find_program('prelink.sh'), '@INPUT@', '@OUTPUT@']),
  install: true)

# A model sees the public headers alone.
library = declare_dependency(
  include_directories: include_directories('../include'),
  link_with: static,
  dependencies: declare_dependency(dependencies: system_libraries).partial_dependency(link_args: true, links: true))
meson.override_dependency('ebbwave', library)

# A host that includes ebbwave_mpi.h also needs the library's own MPI.
without_cxx_bindings = ['-DOMPI_SKIP_MPICXX', '-DMPICH_SKIP_MPICXX']
library_with_mpi = declare_dependency(compile_args: without_cxx_bindings, dependencies: [library, mpi])
meson.override_dependency('ebbwave-mpi', library_with_mpi)

install_headers('../include/ebbwave.h', '../include/ebbwave_files.h', '../include/ebbwave_host.h',
  '../include/ebbwave_lattice.h', '../include/ebbwave_mpi.h', '../include/ebbwave_tiles.h')
pkgconfig = import('pkgconfig')
pkgconfig.generate(shared,
  description: 'Parallel discrete-event simulation',
  libraries: '-lm',
  libraries_private: system_libraries,
  uninstalled_variables: {'public': meson.project_source_root() / 'include'},
  variables: {'public': '${includedir}'},
  extra_cflags: '-I${public}')
pkgconfig.generate(name: 'ebbwave-mpi',
  description: 'ebbwave, for a host that calls MPI itself',
  requires: 'ebbwave',
  libraries: mpi,
  extra_cflags: without_cxx_bindings,
  install_dir: get_option('libdir') / 'pkgconfig')

needed = ['jansson', 'yaml'] + (libnuma.found() ? ['numa'] : []) + (sde.found() ? ['papi', 'sde'] : [])
needed_folders = []
foreach other : formats + [libnuma, papi]
  if other.found() and other.type_name() == 'pkgconfig'
    needed_folders += other.get_variable('libdir', default_value: '')
  endif
endforeach
foreach name : ['ebbwave-config.cmake', 'ebbwave-config-version.cmake']
  configure_file(input: name + '.in', output: name,
    configuration: {
      'version': meson.project_version(),
      'libdir': get_option('prefix') / get_option('libdir'),
      'includedir': get_option('prefix') / get_option('includedir'),
      'needed': ' '.join(needed),
      'needed_folders': ';'.join(needed_folders),
      'openmp': cc.get_id() == 'gcc' ? 'gomp' : '-fopenmp',
    },
    format: 'cmake@',
    install_dir: get_option('libdir') / 'cmake/ebbwave')
endforeach

if not meson.is_subproject()
  data = get_option('datadir')
  install_man('ebbwave.1')
  install_data('ebbwave.bash', rename: 'ebbwave', install_dir: data / 'bash-completion/completions')
  install_data('scene.schema.json', install_dir: data / 'ebbwave')
  install_subdir('../examples', install_dir: data / 'ebbwave', exclude_files: 'meson.build')
  install_subdir('../docs', install_dir: data / 'doc/ebbwave')
  install_data('../README.md', '../LICENSE', install_dir: data / 'doc/ebbwave')
endif
