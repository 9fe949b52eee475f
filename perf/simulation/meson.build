# The simulator replaces the transport, and GCC's calls into its OpenMP library.
if cc.get_id() != 'gcc' or not gdal.found()
  subdir_done()
endif

wrapped = []
foreach name : ['clock_gettime', 'sched_yield', 'GOMP_parallel', 'omp_get_thread_num',
    'omp_get_num_threads', 'machine_core_cache_bytes', 'scheduler_create', 'scheduler_advance',
    'sweep_patch']
  wrapped += '-Wl,--wrap=' + name
endforeach

simulator = executable('simulator', 'network.c', 'node.c', 'processors.c', 'simulator.c',
  link_args: wrapped,
  dependencies: product)
