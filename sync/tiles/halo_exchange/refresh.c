/*
 * A refresh clears the cells that it does not bring, so stale values never outlive one exchange. It
 * has no inverse, so its log is a copy of the whole tile.
 */
#include "sync/tiles/halo_exchange/refresh.h"

#include "base/numbers.h"
#include "sync/tiles/rollback/step_log.h"

#include <string.h>

/* Copies a box of one time level to `packed`, or from it, and returns the end of those cells. */
static inline int32_t *copy_cells(const int footprint[2], int32_t *level, struct box cells,
                                  int32_t *packed, bool packs)
{
    for (int z = cells.from[Z], count = 0; z < cells.to[Z]; z += count) {
        count = min_int(cells.to[Z] - z, CHUNK_CELLS - z % CHUNK_CELLS);
        for (int x = cells.from[X]; x < cells.to[X]; x++) {
            for (int y = cells.from[Y]; y < cells.to[Y]; y++, packed += count) {
                int32_t *in_tile = level + cell_offset(footprint, x, y, z);
                int32_t *to = packs ? packed : in_tile, *from = packs ? in_tile : packed;
                if (count == CHUNK_CELLS) /* A copy of a constant size is inlined. */
                    memcpy(to, from, CHUNK_BYTES);
                else
                    memcpy(to, from, (size_t)count * sizeof *to);
            }
        }
    }
    return packed;
}

static size_t save_record(const struct block *block, const struct tile *tile, void *to)
{
    struct stream stream = {.memory = to};
    if (block->model.save)
        block->model.save(block->model.self, tile->data, &stream);
    return stream.written_bytes;
}

static void load_record(const struct block *block, struct tile *tile, const void *from)
{
    if (block->model.load)
        block->model.load(block->model.self, tile->data, &(struct stream){.memory = (void *)from});
}

const int32_t *refresh_pack(struct worker *worker, const struct tile *tile,
                            const struct ghost *ghost, int level, int *count)
{
    const struct block *block = worker->block;
    const struct box newer = overlap_cells(block->overlap, ghost, tile->size, 0),
                     older = overlap_cells(block->overlap, ghost, tile->size, 1);
    *count = 0;
    if (box_volume(&newer) == 0)
        return tile_zero_halo;
    const int record_words = divide_up((int)save_record(block, tile, NULL), sizeof(int32_t));
    *count = (int)(box_volume(&newer) + box_volume(&older)) + record_words;
    while (worker->deep_halo.capacity < (size_t)*count)
        worker->deep_halo.items = transport_check_alloc(
            worker->boundary->transport,
            list_grow(worker->deep_halo.items, &worker->deep_halo.capacity, sizeof(int32_t)));

    int32_t *out = worker->deep_halo.items;
    out[*count - 1] = 0; /* The record may not fill its last word. */
    out = copy_cells(block->layout.tile_size, tile_level(tile, level), newer, out, true);
    out = copy_cells(block->layout.tile_size, tile_level(tile, level + 1), older, out, true);
    save_record(block, tile, out);
    return worker->deep_halo.items;
}

static void unpack(const struct worker *worker, struct tile *tile, const struct halo *halo,
                   int level)
{
    const struct block *block = worker->block;
    const struct ghost *ghost = &boundary_refresh_link(worker->boundary, block, tile)->ghost;
    const struct box whole = {.to = {tile->size[X], tile->size[Y], tile->size[Z]}};
    int32_t *in = (int32_t *)halo->cells;
    for (int age = 0; age < 2; age++) {
        const struct box cells = overlap_cells(block->overlap, ghost, tile->size, age);
        if (box_volume(&cells) < box_volume(&whole))
            memset(tile_level(tile, level + age), 0, tile_bytes(tile) / 2);
        in = copy_cells(block->layout.tile_size, tile_level(tile, level + age), cells, in, false);
    }
    load_record(block, tile, in);
}

tile_state refresh_apply(struct worker *worker, struct tile *tile, const struct halo *halo,
                         int level, struct step_log *log)
{
    struct block *block = worker->block;
    bool is_awake = halo->count > 0;
    if (!(tile_own_state(tile) & awake_flag(level))) {
        if (log)
            step_log_keep_memory(worker, tile, log);
        block_release_tile(block, tile);
        is_awake = is_awake && block_allocate_tile(block, tile, worker->patch->fossils.pool, false);
    } else if (log && is_awake) {
        log->model = step_log_alloc(worker, log, tile_bytes(tile) + save_record(block, tile, NULL));
        memcpy(log->model, tile->cells, tile_bytes(tile));
        save_record(block, tile, (char *)log->model + tile_bytes(tile));
    }
    if (is_awake)
        unpack(worker, tile, halo, level);

    if (!block->overlap.sleep)
        return state_at(is_awake ? STATE_AWAKE : 0, level);
    const tile_state active = halo->active ? active_flag(level + 1) : 0;
    if (is_awake)
        return state_at(active | awake_flag(level), level);
    return refresh_limit_sleep(block, state_at(active, level | (EPOCH_STEPS - 1)), level);
}

void refresh_undo(const struct block *block, struct tile *tile, const struct step_log *log)
{
    if (!log->model)
        return;
    memcpy(tile->cells, log->model, tile_bytes(tile));
    load_record(block, tile, (const char *)log->model + tile_bytes(tile));
}

tile_state refresh_limit_sleep(const struct block *block, tile_state state, int level)
{
    const int clock = state_clock(state);
    const bool passes_refresh =
        clock > level && clock != STEP_NEVER && overlap_is_exchange(block->overlap, clock);
    return passes_refresh ? state_at(state, clock - 1) : state;
}
