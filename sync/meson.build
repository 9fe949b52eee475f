# Meson's own search takes Open MPI wherever that is installed, whatever the compiler brings.
mpi_choice = get_option('mpi')
compiler_has_mpi = cc.has_function('MPI_Init_thread', prefix: '#include <mpi.h>')
if mpi_choice == 'compiler' and not compiler_has_mpi
  error('-Dmpi=compiler, but this compiler brings no MPI; set CC to a wrapper such as mpicc or cc')
elif mpi_choice in ['auto', 'compiler'] and compiler_has_mpi
  mpi = declare_dependency()
elif mpi_choice == 'auto'
  mpi = dependency('mpi', language: 'c', include_type: 'system')
elif mpi_choice == 'smpi'
  simgrid = dependency('simgrid', include_type: 'system')
  mpi = declare_dependency(dependencies: simgrid,
    compile_args: ['-isystem', simgrid.get_variable('includedir') / 'smpi'])
else
  mpi = dependency(mpi_choice == 'ompi' ? 'ompi-c' : 'mpich', include_type: 'system')
endif

sync_sources = files(
  'balance/split.c',
  'balance/ring.c',
  'checkpoint/checkpoint.c',
  'checkpoint/manifest.c',
  'checkpoint/unit_folder.c',
  'gvt/fast_gvt.c',
  'gvt/gvt.c',
  'optimism/fossils.c',
  'optimism/window.c',
  'transport/allocation.c',
  'transport/butterfly.c',
  'transport/collectives.c',
  'transport/exchange.c',
  'transport/packets.c',
  'transport/speed.c',
  'transport/stream.c',
  'transport/transport.c',
)
subdir('events')
subdir('tiles')

sync_dependencies = [base, numa, profile, mpi]
sync = declare_dependency(
  link_with: static_library('sync', sync_sources, dependencies: sync_dependencies),
  dependencies: sync_dependencies)
