sync_dependencies = [base, numa, mpi, dependency('openmp')]
sync = declare_dependency(
  link_with: static_library('sync',
    'tiles/block.c',
    'tiles/checksum.c',
    'tiles/halo.c',
    'tiles/layout.c',
    'tiles/scheduler.c',
    'tiles/sleep.c',
    'tiles/sweep.c',
    'tiles/worker.c',
    'transport/collectives.c',
    'transport/packets.c',
    'transport/transport.c',
    dependencies: sync_dependencies),
  dependencies: sync_dependencies)
