/*
 * Times the kernel's step and its reversal on tiles of each medium, and prints a line of JSON for
 * each, for rollbacks of one step and of eight. The tiles and their logs are too large for a core's
 * own cache, as in a real rollback.
 */
#include "base/clock.h"
#include "base/numbers.h"
#include "tests/support/bench_tile.h"

#include <stdio.h>
#include <stdlib.h>

enum { TILES = 64, ROUNDS = 101 };
enum pass { FORWARD, LOGGING, REVERSE, PASSES };

static double time_pass(struct bench_tile *tiles, enum pass pass, size_t steps, char *logs,
                        size_t log_bytes)
{
    const struct kernel_backend *backend = kernel_backend_at(0);
    const double started_s = clock_seconds();
    for (size_t step = 0; step < steps; step++) {
        for (size_t i = 0; i < TILES; i++) {
            if (pass == REVERSE)
                bench_reverse(&tiles[i], backend,
                              logs + ((steps - 1 - step) * TILES + i) * log_bytes,
                              step + 1 == steps);
            else
                bench_forward(&tiles[i], backend,
                              pass == LOGGING ? logs + (step * TILES + i) * log_bytes : NULL);
        }
    }
    return clock_seconds() - started_s;
}

static void measure(const char *name, enum medium medium, unsigned absorbing, size_t steps)
{
    static struct bench_tile tiles[TILES];
    for (int i = 0; i < TILES; i++) {
        bench_init(&tiles[i], (const int[]){4, 4, 256}, false, medium, absorbing);
        bench_randomize(&tiles[i], 1 << 20, (uint64_t)i);
    }
    const size_t log_bytes = kernel_log_bytes((const int[]){4, 4}, &tiles[0].kernel);
    char *logs = malloc(log_bytes * steps * TILES + 1);
    if (!logs)
        abort();

    double seconds[PASSES][ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        for (int pass = 0; pass < PASSES; pass++)
            seconds[pass][round] = time_pass(tiles, pass, steps, logs, log_bytes);
    for (int pass = 0; pass < PASSES; pass++)
        qsort(seconds[pass], ROUNDS, sizeof(double), compare_doubles);
    const double forward_s = seconds[FORWARD][ROUNDS / 2];
    printf("{\"medium\": \"%s\", \"steps\": %zu, \"reverse\": %.4f, \"logging\": %.4f}\n", name,
           steps, seconds[REVERSE][ROUNDS / 2] / forward_s,
           seconds[LOGGING][ROUNDS / 2] / forward_s);
    free(logs);
    for (int i = 0; i < TILES; i++)
        bench_free(&tiles[i]);
}

int main(void)
{
    for (size_t steps = 1; steps <= 8; steps *= 8) {
        measure("uniform", MEDIUM_UNIFORM, 0, steps);
        measure("varying", MEDIUM_LINKS, 0, steps);
        measure("surface", MEDIUM_SURFACE, 0, steps);
        measure("absorber", MEDIUM_UNIFORM, 1U << Z, steps);
    }
    return EXIT_SUCCESS;
}
