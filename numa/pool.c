/*
 * A pool carves blocks off the end of its newest arena, and keeps freed blocks in one list for each
 * size in cache lines. One mutex guards both. Memory returns to the system only when the pool is
 * destroyed.
 */
#include "numa/pool.h"

#include "base/numbers.h"
#include "numa/nodes.h"

#include <assert.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20, ARENA_BYTES = 32 << 20, LARGEST_BLOCK_BYTES = 1 << 20 };

struct free_block {
    struct free_block *next;
};

/*
 * This header fills the first cache line of an arena. Arenas are aligned to their size, so a block
 * finds its header, and thus its pool, from its own address.
 */
struct arena {
    struct arena *next;
    struct pool *pool;
};

struct pool {
    pthread_mutex_t lock;
    int node;
    struct arena *arenas;
    size_t used_bytes;                                                   /* in the newest arena */
    struct free_block *free_lists[LARGEST_BLOCK_BYTES / LINE_BYTES + 1]; /* by size in lines */
};

static size_t lines_for(size_t bytes)
{
    return (bytes + LINE_BYTES - 1) / LINE_BYTES;
}

struct pool *pool_create(int node)
{
    assert(node >= POOL_ANY_NODE && node < MAX_NODES);
    struct pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        pthread_mutex_init(&pool->lock, NULL);
        pool->node = node;
        pool->used_bytes = ARENA_BYTES;
    }
    return pool;
}

void pool_destroy(struct pool *pool)
{
    if (!pool)
        return;
    while (pool->arenas) {
        struct arena *arena = pool->arenas;
        pool->arenas = arena->next;
        munmap(arena, ARENA_BYTES);
    }
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

static void *map_aligned(size_t bytes, size_t alignment, int node)
{
    char *mapping =
        mmap(NULL, bytes + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    const size_t lead = -(uintptr_t)mapping % alignment;
    char *start = mapping + lead;
    if (lead > 0)
        munmap(mapping, lead);
    munmap(start + bytes, alignment - lead);

    madvise(start, bytes, MADV_HUGEPAGE); /* only advice: small pages work too */
    if (node != POOL_ANY_NODE)
        nodes_prefer(start, bytes, node);
    return start;
}

static size_t in_huge_pages(size_t bytes)
{
    return (bytes / HUGE_PAGE_BYTES + 1) * HUGE_PAGE_BYTES;
}

void *pool_alloc_large(const struct pool *pool, size_t bytes)
{
    return map_aligned(in_huge_pages(bytes), HUGE_PAGE_BYTES, pool->node);
}

void pool_free_large(void *block, size_t bytes)
{
    munmap(block, in_huge_pages(bytes));
}

static void *alloc_from_arena(struct pool *pool, size_t bytes)
{
    if (pool->used_bytes + bytes > ARENA_BYTES) {
        struct arena *arena = map_aligned(ARENA_BYTES, ARENA_BYTES, pool->node);
        if (!arena)
            return NULL;
        *arena = (struct arena){pool->arenas, pool};
        pool->arenas = arena;
        pool->used_bytes = LINE_BYTES;
    }
    void *block = (char *)pool->arenas + pool->used_bytes;
    pool->used_bytes += bytes;
    return block;
}

static void *alloc_block(struct pool *pool, size_t bytes, bool zeroed)
{
    assert(bytes > 0);
    if (bytes > LARGEST_BLOCK_BYTES)
        return NULL;
    size_t lines = lines_for(bytes);
    pthread_mutex_lock(&pool->lock);
    struct free_block *reused = pool->free_lists[lines];
    if (reused)
        pool->free_lists[lines] = reused->next;
    char *fresh = reused ? NULL : alloc_from_arena(pool, lines * LINE_BYTES);
    pthread_mutex_unlock(&pool->lock);

    if (reused)
        return zeroed ? memset(reused, 0, bytes) : reused;
    /* Fresh pages are written now, because a page that is read first is faulted in twice. */
    if (fresh)
        fresh[0] = fresh[bytes - 1] = 0;
    return fresh;
}

void *pool_alloc(struct pool *pool, size_t bytes)
{
    return alloc_block(pool, bytes, true);
}

void *pool_alloc_uninitialized(struct pool *pool, size_t bytes)
{
    return alloc_block(pool, bytes, false);
}

struct pool *pool_of(const void *block)
{
    return ((const struct arena *)((const char *)block - (uintptr_t)block % ARENA_BYTES))->pool;
}

void pool_free(void *block, size_t bytes)
{
    assert(block && bytes > 0 && bytes <= LARGEST_BLOCK_BYTES);
    struct pool *pool = pool_of(block);
    struct free_block *freed = block;
    pthread_mutex_lock(&pool->lock);
    freed->next = pool->free_lists[lines_for(bytes)];
    pool->free_lists[lines_for(bytes)] = freed;
    pthread_mutex_unlock(&pool->lock);
}
