executable('reverse', 'reverse.c', dependencies: bench_tile)
