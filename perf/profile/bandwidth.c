#include "perf/profile/bandwidth.h"

#include "base/clock.h"
#include "numa/machine.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* A block holds both levels. */
enum { PASSES = 3, BLOCK_BYTES = 1 << 19, LEVEL_WORDS = BLOCK_BYTES / 8 };

static void pass_over(uint32_t *restrict other, const uint32_t *restrict now)
{
    for (size_t i = 0; i < LEVEL_WORDS; i++)
        other[i] = now[i] - other[i];
}

static double time_pass(const struct team *team, uint32_t **blocks, size_t each)
{
    const double started_s = clock_seconds();
#pragma omp parallel for num_threads(team->threads) schedule(static)
    for (size_t i = 0; i < each * (size_t)team->threads; i++)
        if (blocks[i])
            pass_over(blocks[i], blocks[i] + LEVEL_WORDS);
    return clock_seconds() - started_s;
}

/* A node may have many shared caches, so each thread also counts for some megabytes. */
double bandwidth_measure(const struct team *team, int ranks_on_node, void (*meet)(void *context),
                         void *context)
{
    const double threads = (double)team->threads * ranks_on_node;
    const double node_bytes = fmax(3 * (double)machine_shared_cache_bytes(), 16e6 * threads);
    const size_t each = (size_t)ceil(node_bytes / threads / BLOCK_BYTES);
    const size_t count = each * (size_t)team->threads;
    uint32_t **blocks = calloc(count, sizeof *blocks);
    bool complete = blocks != NULL;
#pragma omp parallel for num_threads(team->threads) schedule(static) reduction(&& : complete)
    for (size_t i = 0; i < (blocks ? count : 0); i++) {
        blocks[i] = pool_alloc_uninitialized(team_pool(team, omp_get_thread_num()), BLOCK_BYTES);
        for (size_t word = 0; blocks[i] && word < 2 * (size_t)LEVEL_WORDS; word++)
            blocks[i][word] = (uint32_t)word;
        complete = complete && blocks[i];
    }

    double sum_s = 0, least_s = INFINITY, most_s = 0;
    for (int pass = 0; pass < PASSES; pass++) {
        meet(context);
        const double seconds = complete ? time_pass(team, blocks, each) : 0;
        sum_s += seconds;
        least_s = fmin(least_s, seconds);
        most_s = fmax(most_s, seconds);
    }
    for (size_t i = 0; blocks && i < count; i++)
        if (blocks[i])
            pool_free(blocks[i], BLOCK_BYTES);
    free(blocks);
    const double median_s = sum_s - least_s - most_s;
    return complete ? (double)count * LEVEL_WORDS * BYTES_PER_UPDATE / median_s : 0;
}
