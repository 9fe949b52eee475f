numa_dependencies = [base, dependency('numa'), dependency('openmp'), dependency('threads')]
numa = declare_dependency(
  link_with: static_library('numa_support',
    'machine.c',
    'placement.c',
    'pool.c',
    'team.c',
    'topology.c',
    dependencies: numa_dependencies),
  dependencies: numa_dependencies)
