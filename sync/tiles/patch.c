#include "sync/tiles/patch.h"

#include "base/numbers.h"

#include <stdlib.h>

/* With uneven load, spare patches give a thread that runs dry something to take over. */
enum { PATCHES_PER_THREAD = 3 };

/*
 * Visits that were put off gain nothing from the cache, so from further back the sweep starts anew.
 */
enum { DEEP_ROLLBACK_STEPS = 32 };

/*
 * Of all ways to cut the block into `count` rectangles, the one with the shortest rims. A tie goes
 * to cuts across x, whose rims are whole rows of stacks.
 */
static int patches_along_x(const struct box *positions, int count)
{
    int best = 1;
    int64_t shortest = INT64_MAX;
    for (int across = 1; across <= count; across++) {
        int64_t rims = (int64_t)across * box_length(positions, Y) +
                       (int64_t)(count / across) * box_length(positions, X);
        if (count % across == 0 && rims <= shortest) {
            best = across;
            shortest = rims;
        }
    }
    return best;
}

bool patches_init(struct patches *patches, const struct block *block, const struct team *team,
                  bool even_load, int step, unsigned round)
{
    const int per_thread = team->threads == 1 || even_load ? 1 : PATCHES_PER_THREAD;
    const int count = team->threads * per_thread,
              across = patches_along_x(&block->positions, count);
    struct patch *items = aligned_alloc(CHUNK_BYTES, (size_t)count * sizeof *items);
    if (!items)
        return false;
    *patches = (struct patches){items, count, per_thread, {across, count / across}};
    for (int i = 0; i < count; i++) {
        items[i] = (struct patch){.held = ATOMIC_FLAG_INIT,
                                  .pass_start = step,
                                  .pass_end = step,
                                  .earliest_put_off = STEP_NEVER,
                                  .member.reported = round,
                                  .fossils.pool = team_pool(team, i / per_thread)};
        pthread_mutex_init(&items[i].inbox_lock, NULL);
        const int index[2] = {i % across, i / across};
        for (int axis = X; axis <= Y; axis++) {
            int length = box_length(&block->positions, axis);
            items[i].from[axis] = share_start(length, patches->parts[axis], index[axis]);
            items[i].to[axis] = share_start(length, patches->parts[axis], index[axis] + 1);
        }
    }
    return true;
}

void patches_free(struct patches *patches)
{
    for (struct patch *patch = patches->items; patch && patch < patches->items + patches->count;
         patch++) {
        fossils_clear(&patch->fossils);
        free(patch->put_off.items);
        free(patch->stragglers.items);
        free(patch->inbox.items);
        pthread_mutex_destroy(&patch->inbox_lock);
    }
    free(patches->items);
    *patches = (struct patches){0};
}

struct patch *patches_find(const struct patches *patches, const struct block *block, int32_t stack)
{
    const int along_y = box_length(&block->positions, Y);
    const int x = share_of(box_length(&block->positions, X), patches->parts[X], stack / along_y);
    const int y = share_of(along_y, patches->parts[Y], stack % along_y);
    return &patches->items[y * patches->parts[X] + x];
}

void patch_put_off(struct patch *patch, struct transport *transport, int32_t stack, int step)
{
    struct visit *last =
        patch->put_off.count ? &patch->put_off.items[patch->put_off.count - 1] : NULL;
    if (last && last->step == step && last->stack + last->stacks == stack)
        last->stacks++;
    else
        LIST_PUSH(transport, &patch->put_off, (struct visit){stack, 1, step});
    patch->earliest_put_off = min_int(patch->earliest_put_off, step);
}

static int compare_visits(const void *left, const void *right)
{
    const struct visit *a = left, *b = right;
    return a->step != b->step ? a->step - b->step : a->stack - b->stack;
}

void patch_reorder(struct patch *patch)
{
    if (patch->earliest_put_off < patch->pass_start - DEEP_ROLLBACK_STEPS) {
        patch->pass_start = patch->pass_end = patch->earliest_put_off;
        patch->next_strip = 0;
        patch->put_off.count = 0;
        patch->earliest_put_off = STEP_NEVER;
    } else if (patch->put_off.count > 0) {
        qsort(patch->put_off.items, patch->put_off.count, sizeof(struct visit), compare_visits);
    }
}

int patch_next_level(const struct patch *patch)
{
    int level = min_int(patch->pass_start, patch->earliest_put_off) + 1;
    for (size_t i = 0; i < patch->stragglers.count; i++)
        level = min_int(level, patch->stragglers.items[i].step);
    return level;
}
