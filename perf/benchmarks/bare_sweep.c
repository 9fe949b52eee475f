/*
 * Times the dense kernel in a skewed sweep with no scheduler, and prints a line of JSON. Each
 * thread has its own share of the lattice, with zeros around it, so no thread ever waits for
 * another.
 */
#include "base/clock.h"
#include "base/numbers.h"
#include "kernels/kernel.h"
#include "numa/pool.h"
#include "sync/tiles/prefetch.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 512, SIDE = 10, PASSES = 10, COLUMN_CELLS = 2 * SIZE };

struct share {
    int32_t *cells; /* [x][y][time level][z], with a margin of one column */
    int length;     /* along x */
    struct prefetch prefetch;
};

static int32_t *column_at(const struct share *share, int x, int y)
{
    return share->cells + ((ptrdiff_t)(x + 1) * (SIZE + 2) + y + 1) * COLUMN_CELLS;
}

static void prefetch_column(struct share *share, int x, int y)
{
    if (x >= 0 && x < share->length && y >= 0 && y < SIZE)
        prefetch_add(&share->prefetch, column_at(share, x, y), COLUMN_CELLS * sizeof(int32_t));
}

static void step_line(struct share *share, const struct kernel_backend *backend, int x, int from,
                      int to, int step)
{
    static const int32_t zero;
    const int now = step % 2 * SIZE;
    struct column_run run;
    run.height = SIZE;
    run.count = 0;
    for (int y = from; y < to; y++) {
        int32_t *cells = column_at(share, x, y);
        run.columns[run.count++] = (struct column){
            cells + now,
            cells + SIZE - now,
            {column_at(share, x - 1, y) + now, column_at(share, x + 1, y) + now,
             column_at(share, x, y - 1) + now, column_at(share, x, y + 1) + now, &zero, &zero},
            prefetch_next(&share->prefetch, SIZE * sizeof(int32_t) / 2, cells)};
    }
    backend->step_columns(&run);
}

/* Takes SIDE steps, which is an even number. */
static void sweep(struct share *share, const struct kernel_backend *backend)
{
    for (int strip = 0; strip < SIZE + SIDE - 1; strip += SIDE) {
        for (int front = 0; front < share->length + SIDE - 1; front++) {
            prefetch_clear(&share->prefetch);
            for (int y = strip - 1; y <= strip + SIDE; y++)
                prefetch_column(share, front + 2, y);
            for (int lag = 1; lag < SIDE; lag++)
                prefetch_column(share, front + 2 - lag, strip - lag - 1);
            for (int lag = max_int(front - share->length + 1, 0); lag < SIDE && lag <= front; lag++)
                step_line(share, backend, front - lag, max_int(strip - lag, 0),
                          min_int(strip + SIDE - lag, SIZE), lag);
        }
    }
}

int main(void)
{
    const struct kernel_backend *backend = kernel_backend_at(0);
    const int threads = omp_get_max_threads(), length = divide_up(SIZE, threads);
    const size_t bytes = (size_t)(length + 2) * (SIZE + 2) * COLUMN_CELLS * sizeof(int32_t);
    struct pool *pool = pool_create(POOL_ANY_NODE);
    double seconds = 0;
#pragma omp parallel reduction(max : seconds)
    {
        struct share share = {pool ? pool_alloc_large(pool, bytes) : NULL, .length = length};
        if (!share.cells)
            abort();
        for (int x = 0; x < length; x++)
            for (int y = 0; y < SIZE; y++)
                column_at(&share, x, y)[SIZE / 2] = 1000;
#pragma omp barrier
        const double started_s = clock_seconds();
        for (int pass = 0; pass < PASSES; pass++)
            sweep(&share, backend);
        seconds = clock_seconds() - started_s;
        pool_free_large(share.cells, bytes);
    }
    pool_destroy(pool);
    printf("{\"rate\": %.4g}\n", (double)threads * length * SIZE * SIZE * SIDE * PASSES / seconds);
    return EXIT_SUCCESS;
}
