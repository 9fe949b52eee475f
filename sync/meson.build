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

sync_dependencies = [base, numa, profile, mpi]
sync = declare_dependency(
  link_with: static_library('sync',
    'balance/cuts.c',
    'balance/ring.c',
    'checkpoint/checkpoint.c',
    'checkpoint/manifest.c',
    'events/balance/columns.c',
    'events/balance/load.c',
    'events/balance/migration.c',
    'events/breadth_first_rollback.c',
    'events/calls.c',
    'events/cargo.c',
    'events/check.c',
    'events/events.c',
    'events/execute.c',
    'events/lattice.c',
    'events/loop.c',
    'events/mapping.c',
    'events/network/graph.c',
    'events/network/groups.c',
    'events/network/parallelism.c',
    'events/network/promises.c',
    'events/nulls.c',
    'events/pause.c',
    'events/post.c',
    'events/queues/calendar.c',
    'events/queues/heap.c',
    'events/queues/ladder.c',
    'events/queues/queue.c',
    'events/queues/splay.c',
    'events/random.c',
    'events/records.c',
    'events/registry.c',
    'events/saving.c',
    'events/storage.c',
    'events/store.c',
    'events/worker.c',
    'gvt/fast_gvt.c',
    'gvt/gvt.c',
    'optimism/fossils.c',
    'optimism/window.c',
    'tiles/balance/load.c',
    'tiles/balance/migration.c',
    'tiles/balance/partition.c',
    'tiles/block.c',
    'tiles/checksum.c',
    'tiles/cut/bet.c',
    'tiles/cut/cut.c',
    'tiles/cut/face.c',
    'tiles/cut/history.c',
    'tiles/cut/mail.c',
    'tiles/cut/send.c',
    'tiles/layout.c',
    'tiles/patch.c',
    'tiles/scheduler.c',
    'tiles/sleep.c',
    'tiles/storage.c',
    'tiles/stretch.c',
    'tiles/sweep.c',
    'tiles/undo/log.c',
    'tiles/undo/rollback.c',
    'tiles/worker.c',
    'transport/butterfly.c',
    'transport/collectives.c',
    'transport/packets.c',
    'transport/stream.c',
    'transport/transport.c',
    dependencies: sync_dependencies),
  dependencies: sync_dependencies)
