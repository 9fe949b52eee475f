/*
 * Memory for tiles and logs: cache-aligned blocks cut from huge pages on one NUMA node, with a free
 * list for each size. Any thread may call these functions.
 */
#ifndef NUMA_POOL_H
#define NUMA_POOL_H

#include <stddef.h>

enum { POOL_ANY_NODE = -1 };

struct pool;

/*
 * Pages go to `node` while it has room. With POOL_ANY_NODE, or where the system refuses, they go
 * to the node of the thread that first takes them. NULL when out of memory.
 */
struct pool *pool_create(int node);

/* Releases every block, whether given back or not. */
void pool_destroy(struct pool *pool);

/* A block of zeros, or NULL when out of memory. */
void *pool_alloc(struct pool *pool, size_t bytes);

/* The same, for a caller that will overwrite all of it. */
void *pool_alloc_uninitialized(struct pool *pool, size_t bytes);

/* The pool that a block came from. */
struct pool *pool_of(const void *block);

/* Back to the pool that it came from. `bytes` is what was asked for. */
void pool_free(void *block, size_t bytes);

/* Zeros of any size, on huge pages of their own and on the pool's node. NULL when out of memory. */
void *pool_alloc_large(const struct pool *pool, size_t bytes);
void pool_free_large(void *block, size_t bytes);

#endif
