#include "numa/pool.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    LINE_BYTES = 64,
    HUGE_PAGE_BYTES = 2 << 20,
    ARENA_BYTES = 32 << 20,
    LARGEST_BLOCK_BYTES = 1 << 20,
};

struct free_block {
    struct free_block *next;
};

/* Stands in the first line of the memory that it describes. */
struct arena {
    struct arena *next;
    void *mapping;
};

struct pool {
    pthread_mutex_t lock;
    struct arena *arenas;
    size_t used_bytes;                                                   /* of the newest arena */
    struct free_block *free_lists[LARGEST_BLOCK_BYTES / LINE_BYTES + 1]; /* by size in lines */
};

static size_t lines_for(size_t bytes)
{
    return (bytes + LINE_BYTES - 1) / LINE_BYTES;
}

struct pool *pool_create(void)
{
    struct pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        pthread_mutex_init(&pool->lock, NULL);
        pool->used_bytes = ARENA_BYTES;
    }
    return pool;
}

void pool_destroy(struct pool *pool)
{
    if (!pool)
        return;
    while (pool->arenas) {
        void *mapping = pool->arenas->mapping;
        pool->arenas = pool->arenas->next;
        munmap(mapping, ARENA_BYTES + HUGE_PAGE_BYTES);
    }
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

static void *take_fresh(struct pool *pool, size_t bytes)
{
    if (pool->used_bytes + bytes > ARENA_BYTES) {
        char *mapping = mmap(NULL, ARENA_BYTES + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (mapping == MAP_FAILED)
            return NULL;
        struct arena *arena = (void *)(mapping + -(uintptr_t)mapping % HUGE_PAGE_BYTES);
        madvise(arena, ARENA_BYTES, MADV_HUGEPAGE); /* only advice: small pages work too */
        *arena = (struct arena){pool->arenas, mapping};
        pool->arenas = arena;
        pool->used_bytes = LINE_BYTES;
    }
    void *block = (char *)pool->arenas + pool->used_bytes;
    pool->used_bytes += bytes;
    return block;
}

void *pool_take(struct pool *pool, size_t bytes)
{
    if (bytes > LARGEST_BLOCK_BYTES)
        return NULL;
    size_t lines = lines_for(bytes);
    pthread_mutex_lock(&pool->lock);
    struct free_block *reused = pool->free_lists[lines];
    if (reused)
        pool->free_lists[lines] = reused->next;
    char *fresh = reused ? NULL : take_fresh(pool, lines * LINE_BYTES);
    pthread_mutex_unlock(&pool->lock);

    if (reused)
        return memset(reused, 0, bytes);
    /* A page that is read before it is written is faulted in twice. */
    if (fresh)
        fresh[0] = fresh[bytes - 1] = 0;
    return fresh;
}

void pool_give(struct pool *pool, void *block, size_t bytes)
{
    struct free_block *freed = block;
    pthread_mutex_lock(&pool->lock);
    freed->next = pool->free_lists[lines_for(bytes)];
    pool->free_lists[lines_for(bytes)] = freed;
    pthread_mutex_unlock(&pool->lock);
}
