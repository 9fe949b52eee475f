numa_dependencies = [base, dependency('threads')]
numa = declare_dependency(
  link_with: static_library('numa_support', 'machine.c', 'pool.c',
    dependencies: numa_dependencies),
  dependencies: numa_dependencies)
