# The simulators replace the transport, and GCC's calls into its OpenMP library.
if cc.get_id() != 'gcc' or not gdal.found()
  subdir_done()
endif

wrapped = []
foreach name : ['clock_gettime', 'sched_yield', 'GOMP_parallel', 'omp_get_thread_num',
    'omp_get_num_threads', 'machine_core_cache_bytes', 'scheduler_create', 'scheduler_advance',
    'sweep_patch']
  wrapped += '-Wl,--wrap=' + name
endforeach
machine_sources = files('network.c', 'node.c', 'processors.c')

simulator = executable('simulator', machine_sources, 'simulator.c',
  link_args: wrapped,
  dependencies: product)

foreach name : ['malloc', 'calloc', 'aligned_alloc', 'realloc', 'reallocarray', 'free',
    'pool_alloc', 'pool_alloc_uninitialized', 'pool_free', 'pool_alloc_large', 'pool_free_large',
    'transport_large_packet', 'transport_send', 'transport_recycle', 'transport_gather']
  wrapped += '-Wl,--wrap=' + name
endforeach

event_simulator = executable('event_simulator', machine_sources, 'event_simulator.c', 'ledger.c',
  link_args: wrapped,
  dependencies: product)

# This one also counts work, with a copy of the scheduler that reports each basic block. It leaves
# out the partitioning on rank 0, which would take most of its time.
counted_sources = files('../../sync/balance/ring.c', '../../sync/gvt/fast_gvt.c',
  '../../sync/gvt/gvt.c', '../../sync/transport/butterfly.c', '../../sync/transport/exchange.c')
foreach source : event_sources
  counted_sources += import('fs').name(source) == 'groups.c' ? [] : [source]
endforeach
executable('counting_event_simulator',
  objects: [
    event_simulator.extract_all_objects(recursive: false),
    static_library('counted_events', counted_sources,
      c_args: '-fsanitize-coverage=trace-pc',
      dependencies: sync_dependencies,
      build_by_default: false).extract_all_objects(recursive: false),
  ],
  link_args: wrapped,
  dependencies: product,
  build_by_default: false)
