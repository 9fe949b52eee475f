# SimGrid switches between ranks inside one thread, which OpenMP's regions would not survive.
openmp = dependency('openmp')
if simulated
  openmp = declare_dependency(compile_args: ['-Wno-unknown-pragmas', '-Wno-unused-parameter'],
    link_args: '-fopenmp')
endif
libnuma = dependency('numa', required: get_option('libnuma'))
numa_dependencies = [base, libnuma, openmp, dependency('threads')]
numa = declare_dependency(
  link_with: static_library('numa_support',
    'control_group.c',
    'machine.c',
    'masks.c',
    libnuma.found() ? 'nodes.c' : 'nodes_absent.c',
    'placement.c',
    'pool.c',
    'team.c',
    'topology.c',
    dependencies: numa_dependencies),
  dependencies: numa_dependencies)
