/*
 * A STREAM-like benchmark with the access pattern of the wave update. Each thread allocates blocks
 * on its own node, and the static schedule gives it the same blocks in every pass.
 */
#include "perf/profile/bandwidth.h"

#include "base/clock.h"
#include "numa/machine.h"

#include <assert.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* A block holds two time levels. The median below relies on there being three passes. */
enum { PASSES = 3, BLOCK_BYTES = 1 << 19, LEVEL_WORDS = BLOCK_BYTES / 8 };

static void pass_over(uint32_t *restrict other, const uint32_t *restrict now)
{
    for (size_t i = 0; i < LEVEL_WORDS; i++)
        other[i] = now[i] - other[i];
}

static double time_pass(const struct team *team, uint32_t **blocks, size_t blocks_per_thread)
{
    const double started_s = clock_seconds();
#pragma omp parallel for num_threads(team->threads) schedule(static)
    for (size_t i = 0; i < blocks_per_thread * (size_t)team->threads; i++)
        if (blocks[i])
            pass_over(blocks[i], blocks[i] + LEVEL_WORDS);
    return clock_seconds() - started_s;
}

/*
 * The arrays are three times the last-level cache. A node may have many such caches, so they also
 * have at least 16 MB for each thread.
 */
double bandwidth_measure(const struct team *team, int ranks_on_node, void (*barrier)(void *context),
                         void *context)
{
    assert(ranks_on_node > 0);
    const double threads = (double)team->threads * ranks_on_node;
    const double node_bytes = fmax(3 * (double)machine_shared_cache_bytes(), 16e6 * threads);
    const size_t blocks_per_thread = (size_t)ceil(node_bytes / threads / BLOCK_BYTES);
    const size_t count = blocks_per_thread * (size_t)team->threads;
    uint32_t **blocks = calloc(count, sizeof *blocks);
    bool complete = blocks != NULL;
#pragma omp parallel for num_threads(team->threads) schedule(static) reduction(&& : complete)
    for (size_t i = 0; i < (blocks ? count : 0); i++) {
        blocks[i] = pool_alloc_uninitialized(team_pool(team, omp_get_thread_num()), BLOCK_BYTES);
        for (size_t word = 0; blocks[i] && word < 2 * (size_t)LEVEL_WORDS; word++)
            blocks[i][word] = (uint32_t)word;
        complete = complete && blocks[i];
    }

    double sum_s = 0, min_s = INFINITY, max_s = 0;
    for (int pass = 0; pass < PASSES; pass++) {
        barrier(context);
        const double seconds = complete ? time_pass(team, blocks, blocks_per_thread) : 0;
        sum_s += seconds;
        min_s = fmin(min_s, seconds);
        max_s = fmax(max_s, seconds);
    }
    for (size_t i = 0; blocks && i < count; i++)
        if (blocks[i])
            pool_free(blocks[i], BLOCK_BYTES);
    free(blocks);
    const double median_s = sum_s - min_s - max_s;
    return complete ? (double)count * LEVEL_WORDS * BYTES_PER_UPDATE / median_s : 0;
}
