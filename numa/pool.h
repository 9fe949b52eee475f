/*
 * An allocator for tiles and rollback logs. It hands out cache-aligned blocks of up to 1 MiB from
 * huge pages on one NUMA node. Any thread may call these functions.
 */
#ifndef NUMA_POOL_H
#define NUMA_POOL_H

#include <stddef.h>

enum { POOL_ANY_NODE = -1 };

struct pool;

/*
 * Creates a pool whose pages go to `node` while that has room. With POOL_ANY_NODE, or where the
 * system refuses, they go to the node of the thread that first touches them. Returns NULL when out
 * of memory.
 */
struct pool *pool_create(int node);

/* Releases every block of the pool, whether it was freed or not. `pool` may be NULL. */
void pool_destroy(struct pool *pool);

/* Returns a zeroed block, or NULL when out of memory or when the block is too large. */
void *pool_alloc(struct pool *pool, size_t bytes);

/* Allocates without zeroing, for a caller that will overwrite the whole block. */
void *pool_alloc_uninitialized(struct pool *pool, size_t bytes);

/* Returns the pool that a block came from. */
struct pool *pool_of(const void *block);

/* Returns a block to the pool that it came from. `bytes` must be the size that was asked for. */
void pool_free(void *block, size_t bytes);

/*
 * Maps a zeroed block of any size, on huge pages of its own and on the pool's node, or returns
 * NULL. Only pool_free_large() releases it.
 */
void *pool_alloc_large(const struct pool *pool, size_t bytes);
void pool_free_large(void *block, size_t bytes);

#endif
