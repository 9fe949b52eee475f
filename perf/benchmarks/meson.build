executable('reverse', 'reverse.c', dependencies: bench_tile)
if not get_option('kernels_only')
  executable('bare_sweep', 'bare_sweep.c', dependencies: runtime)
endif
