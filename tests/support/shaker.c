/*
 * The shaker plugs into the transport's delay injection. Each seed chooses the longest delay and
 * the chance of a stall. Delays are the cube of a uniform draw, so most are short and a few are
 * long.
 */
#include "tests/support/shaker.h"

#include "base/numbers.h"
#include "tests/support/bench_tile.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static double delay_s(void *self)
{
    struct shaker *shaker = self;
    const double draw = next_random(&shaker->own);
    return shaker->longest_delay_s * draw * draw * draw;
}

static void stall(void *self)
{
    struct shaker *shaker = self;
    if (next_random(&shaker->own) < shaker->stall_chance)
        usleep((useconds_t)(1500 * next_random(&shaker->own)));
}

void shaker_open(struct shaker *shaker, const char *first, const char *count)
{
    struct error error = {0};
    *shaker = (struct shaker){transport_open(&error), .seed = strtoull(first, NULL, 10) - 1};
    if (!shaker->transport)
        exit(EXIT_FAILURE);
    shaker->end_seed = shaker->seed + 1 + strtoull(count, NULL, 10);
    transport_inject_delay(shaker->transport, (struct delay_injection){shaker, delay_s, stall});
}

bool shaker_next(struct shaker *shaker)
{
    if (++shaker->seed == shaker->end_seed)
        return false;
    const int rank = transport_rank(shaker->transport);
    if (rank == 0) {
        printf("seed %" PRIu64 "\n", shaker->seed);
        fflush(stdout);
    }
    shaker->common = scramble(shaker->seed);
    shaker->own = scramble(shaker->common + 1 + (uint64_t)rank);
    shaker->longest_delay_s = (const double[]){0, 1e-4, 1e-3}[shaker_choose(shaker, 3)];
    shaker->stall_chance = (const double[]){0, 0.001, 0.01}[shaker_choose(shaker, 3)];
    return true;
}

int shaker_choose(struct shaker *shaker, int count)
{
    return (int)(next_random(&shaker->common) * count);
}

void shaker_require(const struct shaker *shaker, bool holds, const char *what)
{
    if (holds)
        return;
    char message[1200];
    snprintf(message, sizeof message, "seed %" PRIu64 " failed: %s", shaker->seed, what);
    transport_abort(shaker->transport, message);
}
