/* Threads over patches: who sweeps what, and the two modes of keeping in step with other ranks. */
#include "sync/tiles/scheduler.h"

#include "base/numbers.h"
#include "sync/tiles/sweep.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>

/* With uneven load, spare patches give a thread that runs dry something to take over. */
enum { PATCHES_PER_THREAD = 3 };

const char *const sync_mode_names[] = {"stepped", "conservative", NULL};

struct scheduler {
    struct transport *transport;
    struct scheduler_options options;
    struct block block;
    struct halo halo;
    struct sweep_shape shape;
    int step; /* that every tile has reached */

    struct worker *workers;
    struct patch *patches;
    int patch_count;
    atomic_int patches_left; /* relaxed: it only ends the loop, and the join orders the rest */
};

/* Of all ways to cut the block into `count` rectangles, the one with the shortest rims. */
static int patches_along_x(const struct box *positions, int count)
{
    int best = 1;
    int64_t shortest = INT64_MAX;
    for (int across = 1; across <= count; across++) {
        int64_t rims = (int64_t)across * box_length(positions, Y) +
                       (int64_t)(count / across) * box_length(positions, X);
        if (count % across == 0 && rims < shortest) {
            best = across;
            shortest = rims;
        }
    }
    return best;
}

static bool make_patches(struct scheduler *s, struct error *error)
{
    const int threads = s->options.threads;
    s->patch_count = threads == 1 || s->options.even_load ? threads : threads * PATCHES_PER_THREAD;
    s->patches = aligned_alloc(CHUNK_BYTES, (size_t)s->patch_count * sizeof *s->patches);
    s->workers = aligned_alloc(CHUNK_BYTES, (size_t)threads * sizeof *s->workers);
    if (!s->patches || !s->workers) {
        s->patch_count = 0;
        return fail_system(error, "out of memory for %d threads", threads);
    }

    int parts[2] = {patches_along_x(&s->block.positions, s->patch_count)};
    parts[Y] = s->patch_count / parts[X];
    for (int i = 0; i < s->patch_count; i++) {
        int index[2] = {i % parts[X], i / parts[X]};
        s->patches[i] = (struct patch){.held = ATOMIC_FLAG_INIT};
        for (int axis = X; axis <= Y; axis++) {
            int length = box_length(&s->block.positions, axis);
            s->patches[i].from[axis] = share_start(length, parts[axis], index[axis]);
            s->patches[i].to[axis] = share_start(length, parts[axis], index[axis] + 1);
        }
    }
    for (int i = 0; i < threads; i++)
        s->workers[i] = (struct worker){.block = &s->block, .halo = &s->halo};
    return true;
}

/* Each thread starts the patches that it will sweep, so that their pages are near it. */
static void start_tiles(struct scheduler *s)
{
#pragma omp parallel for num_threads(s->options.threads) schedule(static)
    for (int i = 0; i < s->patch_count; i++) {
        struct worker *worker = &s->workers[omp_get_thread_num()];
        const struct patch *patch = &s->patches[i];
        for (int x = patch->from[X]; x < patch->to[X]; x++)
            for (int y = patch->from[Y]; y < patch->to[Y]; y++)
                worker_start_stack(worker, block_stack_at(&s->block, x, y));
        halo_flush(&s->halo, &worker->outbox);
    }
}

/* Leaves no message in flight, and tells every rank if one has run out of memory. */
static bool settle(struct scheduler *s, struct error *error)
{
    halo_fence(&s->halo);
    if (s->block.out_of_memory)
        error_set(error, ERROR_SYSTEM, "rank %d ran out of memory for tiles before step %d",
                  transport_rank(s->transport), s->step + 1);
    return transport_agree(s->transport, error);
}

struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error)
{
    struct scheduler *s = calloc(1, sizeof *s);
    if (!s)
        transport_abort(transport, "out of memory for the scheduler");
    s->transport = transport;
    s->options = *options;
    if (block_init(&s->block, layout, model, options->sleep, transport_rank(transport), error))
        make_patches(s, error);
    if (transport_agree(transport, error)) {
        halo_init(&s->halo, transport, &s->block);
        s->shape = sweep_shape_for(&s->block);
        start_tiles(s);
        if (settle(s, error))
            return s;
    }
    scheduler_destroy(s);
    return NULL;
}

void scheduler_destroy(struct scheduler *s)
{
    if (!s)
        return;
    for (int i = 0; i < s->patch_count; i++)
        free(s->patches[i].put_off);
    free(s->patches);
    free(s->workers);
    block_free(&s->block);
    free(s);
}

/* Returns whether that got anywhere. */
static bool try_patch(struct scheduler *s, int thread, int index, int until, bool run_ahead)
{
    struct worker *worker = &s->workers[thread];
    struct patch *patch = &s->patches[index];
    if (atomic_flag_test_and_set_explicit(&patch->held, memory_order_acquire))
        return false;
    const uint64_t moves = worker->moves;
    if (!patch_reached(patch, until)) {
        sweep_patch(patch, worker, s->shape, until, run_ahead);
        halo_flush(&s->halo, &worker->outbox);
        if (patch_reached(patch, until))
            atomic_fetch_sub_explicit(&s->patches_left, 1, memory_order_relaxed);
    }
    int step = patch->pass_start;
    atomic_flag_clear_explicit(&patch->held, memory_order_release);

    if (thread == 0 && s->options.progress)
        s->options.progress(s->options.progress_context, step);
    return worker->moves != moves;
}

/* A thread serves its own patches, then runs ahead in them, then takes over the nearest other. */
static bool find_work(struct scheduler *s, int thread, int until)
{
    const int count = s->patch_count / s->options.threads, first = thread * count;
    for (int run_ahead = 0; run_ahead <= 1; run_ahead++) {
        bool moved = false;
        for (int i = first; i < first + count; i++)
            moved |= try_patch(s, thread, i, until, run_ahead);
        if (moved)
            return true;
    }
    for (int distance = 1; distance < s->patch_count; distance++) {
        int before = first - distance, after = first + count - 1 + distance;
        if ((before >= 0 && try_patch(s, thread, before, until, false)) ||
            (after < s->patch_count && try_patch(s, thread, after, until, false)))
            return true;
    }
    return false;
}

static void sweep_until(struct scheduler *s, int until)
{
    s->patches_left = s->patch_count;
#pragma omp parallel num_threads(s->options.threads)
    while (atomic_load_explicit(&s->patches_left, memory_order_relaxed) > 0) {
        halo_receive(&s->halo);
        if (!find_work(s, omp_get_thread_num(), until))
            sched_yield(); /* there may be more threads than cores */
    }
    s->step = until;
}

bool scheduler_advance(struct scheduler *s, int until, struct error *error)
{
    while (s->step < until) {
        if (s->options.mode == SYNC_STEPPED) {
            sweep_until(s, s->step + 1);
            transport_barrier(s->transport);
        } else {
            sweep_until(s, until);
        }
    }
    return settle(s, error);
}

uint64_t scheduler_checksum(struct scheduler *s)
{
    uint64_t sum = block_checksum(&s->block, s->step, s->options.threads);
    transport_sum(s->transport, &sum, 1);
    return sum;
}

struct scheduler_counts scheduler_counts(const struct scheduler *s)
{
    struct scheduler_counts counts = {0};
    for (int i = 0; i < s->options.threads; i++) {
        counts.cell_updates += s->workers[i].cell_updates;
        counts.messages += s->workers[i].outbox.messages;
    }
    return counts;
}

size_t scheduler_bytes_per_tile(void)
{
    return sizeof(struct tile);
}
