/*
 * Memory for tiles: cache-aligned blocks cut from huge pages, with a free list for each size.
 * Fresh pages are first touched by the thread that takes them, which puts them on its node.
 * Any thread may call these functions.
 */
#ifndef NUMA_POOL_H
#define NUMA_POOL_H

#include <stddef.h>

struct pool;

/* NULL when out of memory. */
struct pool *pool_create(void);

/* Releases every block, whether given back or not. */
void pool_destroy(struct pool *pool);

/* A block of zeros, or NULL when out of memory. */
void *pool_take(struct pool *pool, size_t bytes);

/* `bytes` is what was asked of pool_take(). */
void pool_give(struct pool *pool, void *block, size_t bytes);

#endif
