/*
 * A block is divided into a regular grid of patches, so arithmetic finds the patch of a stack.
 * Deferred visits to consecutive stacks at the same step are merged into one entry.
 */
#include "sync/tiles/patch.h"

#include <stdlib.h>

/*
 * With an uneven load, extra patches give an idle thread something to steal. A wave front is a
 * narrow ring, so the more threads are to share it, the smaller the patches must be. But a sweep of
 * a small patch gains less from the cache.
 */
enum { MIN_PATCHES_PER_THREAD = 3, MIN_PATCH_STACKS = 16 };

/* Deferred visits gain nothing from the cache, so a deeper rollback restarts the sweep. */
enum { DEEP_ROLLBACK_STEPS = 32 };

/*
 * Chooses the division of the block into `count` rectangles that has the shortest edges. A tie goes
 * to the division along x, whose edges are whole rows of stacks.
 */
static int patches_along_x(const struct box *positions, int count)
{
    int best = 1;
    int64_t shortest = INT64_MAX;
    for (int across = 1; across <= count; across++) {
        int64_t edge_length = (int64_t)across * box_length(positions, Y) +
                              (int64_t)(count / across) * box_length(positions, X);
        if (count % across == 0 && edge_length <= shortest) {
            best = across;
            shortest = edge_length;
        }
    }
    return best;
}

static int wanted_patches(const struct block *block, int threads, bool even_load)
{
    if (threads == 1 || even_load)
        return threads;
    const int smallest = block_stacks(block) / (MIN_PATCH_STACKS * threads);
    return threads * max_int(MIN_PATCHES_PER_THREAD, min_int(threads / 2, smallest));
}

void patches_init(struct patches *patches, struct transport *transport, const struct block *block,
                  const struct team *team, bool even_load, int step, unsigned round)
{
    /* No patch is left empty, so that patches with neighbouring stacks are neighbours too. */
    const int wanted = wanted_patches(block, team->threads, even_load);
    const int best = patches_along_x(&block->subdomain.indices, wanted);
    const int across = clamp_int(block_length(block, X), 1, best);
    const int count = across * clamp_int(block_length(block, Y), 1, wanted / best);
    struct patch *items =
        transport_check_alloc(transport, aligned_alloc(CHUNK_BYTES, (size_t)count * sizeof *items));
    *patches = (struct patches){items, count, block->layout.periodic, {across, count / across}};
    for (int i = 0; i < count; i++) {
        items[i] =
            (struct patch){.lock = ATOMIC_FLAG_INIT,
                           .pass_start = step,
                           .pass_end = step,
                           .earliest_deferred = STEP_NEVER,
                           .member.reported = round,
                           .fossils.pool = team_pool(team, share_of(count, team->threads, i)),
                           .next_level = step + 1};
        pthread_mutex_init(&items[i].inbox_lock, NULL);
        const int index[2] = {i % across, i / across};
        for (int axis = X; axis <= Y; axis++) {
            int length = block_length(block, axis);
            items[i].from[axis] = share_start(length, patches->parts[axis], index[axis]);
            items[i].to[axis] = share_start(length, patches->parts[axis], index[axis] + 1);
        }
    }
}

void patches_free(struct patches *patches)
{
    for (struct patch *patch = patches->items; patch && patch < patches->items + patches->count;
         patch++) {
        fossils_clear(&patch->fossils);
        free(patch->deferred.items);
        free(patch->stragglers.items);
        free(patch->outbox.items);
        free(patch->inbox.items);
        pthread_mutex_destroy(&patch->inbox_lock);
    }
    free(patches->items);
    *patches = (struct patches){0};
}

struct patch *patches_find(const struct patches *patches, const struct block *block, int32_t stack)
{
    const int along_y = block_length(block, Y);
    const int x = share_of(block_length(block, X), patches->parts[X], stack / along_y);
    const int y = share_of(along_y, patches->parts[Y], stack % along_y);
    return &patches->items[y * patches->parts[X] + x];
}

void patch_defer(struct patch *patch, struct transport *transport, int32_t stack, int step)
{
    struct visit *last =
        patch->deferred.count ? &patch->deferred.items[patch->deferred.count - 1] : NULL;
    if (last && last->step == step && last->stack + last->stacks == stack)
        last->stacks++;
    else
        LIST_PUSH(transport, &patch->deferred, (struct visit){stack, 1, step});
    patch->earliest_deferred = min_int(patch->earliest_deferred, step);
}

static int compare_visits(const void *left, const void *right)
{
    const struct visit *a = left, *b = right;
    return a->step != b->step ? a->step - b->step : a->stack - b->stack;
}

void patch_reorder(struct patch *patch)
{
    if (patch->earliest_deferred < patch->pass_start - DEEP_ROLLBACK_STEPS) {
        patch->pass_start = patch->pass_end = patch->earliest_deferred;
        patch->next_strip = 0;
        patch->deferred.count = 0;
        patch->earliest_deferred = STEP_NEVER;
    }
    LIST_SORT(&patch->deferred, compare_visits);
}

void patches_notify_around(const struct patches *patches, const struct patch *patch)
{
    const int *parts = patches->parts, own = (int)(patch - patches->items);
    for (int side = X_LOW; side < Z_LOW; side++) {
        int at[2] = {own % parts[X], own / parts[X]};
        const int axis = side / 2, beside = at[axis] + (side & 1 ? 1 : -1);
        at[axis] = (beside + parts[axis]) % parts[axis];
        if (parts[axis] > 1 && (patches->wraps || at[axis] == beside))
            patch_notify(&patches->items[at[Y] * parts[X] + at[X]]);
    }
}

void patches_notify_all(const struct patches *patches)
{
    for (int i = 0; i < patches->count; i++)
        patch_notify(&patches->items[i]);
}
