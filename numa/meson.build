libnuma = dependency('numa', required: get_option('libnuma'))
numa_dependencies = [base, libnuma, dependency('openmp'), dependency('threads')]
numa = declare_dependency(
  link_with: static_library('numa_support',
    'machine.c',
    libnuma.found() ? 'nodes.c' : 'nodes_absent.c',
    'placement.c',
    'pool.c',
    'team.c',
    'topology.c',
    dependencies: numa_dependencies),
  dependencies: numa_dependencies)
