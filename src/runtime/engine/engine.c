/*
 * Chooses the shape of tiles and the grid of ranks, and keeps the totals. Nothing here steps a
 * model: tile_run.c does that.
 */
#include "src/runtime/engine/engine.h"

#include "base/numbers.h"
#include "numa/machine.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    MIN_COLUMN_HEIGHT = 192,
    PLANE_TILE_HEIGHT = 256,
    SHALLOW_TILE_HEIGHT = 32,
};

/* This is a round figure for one recent core with AVX2 or better, used only to estimate times. */
static const double nominal_updates_per_second = 5e8;

struct engine engine_for(const struct settings *settings, struct transport *transport)
{
    const bool is_alone = transport_ranks(transport) == 1;
    return (struct engine){
        .transport = transport,
        .backend = settings->backend,
        .mode = settings->mode == SYNC_AUTO && is_alone ? SYNC_CONSERVATIVE : settings->mode,
        .ranks = {settings->ranks[X], settings->ranks[Y], settings->ranks[Z]},
        .groups = settings->groups,
        .balance = settings->balance,
        .halo_depth = settings->halo_depth,
    };
}

/*
 * The sweep is skewed by whole tiles, so the narrower they are, the more of its data stays in the
 * cache. A single column can be a tile only if it is tall and uniform, and so repays the overhead.
 */
struct layout engine_layout(const struct engine *engine, const int cells[AXES], bool periodic,
                            enum tiling tiling)
{
    assert(cells[X] > 0 && cells[Y] > 0 && cells[Z] > 0);
    const bool columns =
        tiling == TILING_EMPTY && cells[Z] >= MIN_COLUMN_HEIGHT && cells[Z] <= TILE_MAX_HEIGHT;
    struct layout layout = {
        .cells = {cells[X], cells[Y], cells[Z]},
        .tile_size = {EPOCH_STEPS, EPOCH_STEPS, TILE_MAX_CELLS / (EPOCH_STEPS * EPOCH_STEPS)},
        .ranks = {engine->ranks[X], engine->ranks[Y], engine->ranks[Z]},
        .periodic = periodic};
    if (columns)
        memcpy(layout.tile_size, (int[]){1, 1, TILE_MAX_HEIGHT}, sizeof layout.tile_size);
    if (tiling == TILING_PLANE)
        memcpy(layout.tile_size, (int[]){PLANE_TILE_WIDTH, 1, PLANE_TILE_HEIGHT},
               sizeof layout.tile_size);
    if (tiling == TILING_SHALLOW)
        layout.tile_size[Z] = SHALLOW_TILE_HEIGHT;
    const int layers = divide_up(cells[Z], layout.tile_size[Z]);
    layout.tile_size[Z] = round_up(divide_up(cells[Z], layers), CHUNK_CELLS);

    /* Columns lose their fast path when they are cut, so only the user may ask for that. */
    const bool is_free = tiling == TILING_FREE || tiling == TILING_EMPTY;
    const struct overlap overlap = {engine->mode == SYNC_STEPPED ? 1 : engine->halo_depth,
                                    !is_free};
    decomposition_choose_layout(&layout, transport_ranks(engine->transport), overlap,
                                is_free && (!columns || engine->ranks[X]));
    return layout;
}

double engine_node_bytes(const struct engine *engine, double bytes)
{
    const struct transport *transport = engine->transport;
    return bytes * transport_ranks_on_node(transport) / transport_ranks(transport);
}

double engine_node_memory_bytes(const struct engine *engine)
{
    return (double)machine_memory_bytes(transport_ranks_on_node(engine->transport));
}

bool engine_fits(const struct engine *engine, double bytes)
{
    return engine_node_bytes(engine, bytes) < 0.9 * engine_node_memory_bytes(engine);
}

double engine_seconds(const struct engine *engine, struct engine_demand demand)
{
    return demand.cell_updates /
           (nominal_updates_per_second * (demand.speed > 0 ? demand.speed : 1) *
            transport_ranks(engine->transport) * engine->team->threads);
}

void engine_describe(const struct engine *engine, const struct layout *layout,
                     struct engine_demand demand, struct notes *notes)
{
    const int ranks = transport_ranks(engine->transport), threads = engine->team->threads;
    note_fact(notes, "Parallelism", "%d rank%s (%d x %d x %d) of %d thread%s, %s, %s", ranks,
              ranks == 1 ? "" : "s", layout->ranks[X], layout->ranks[Y], layout->ranks[Z], threads,
              threads == 1 ? "" : "s", engine->backend->name, sync_mode_names[engine->mode]);
    if (engine->team->nodes > 1)
        note_fact(notes, "NUMA", "the threads of rank 0 are on %d nodes", engine->team->nodes);
    note_fact(notes, "Memory", "about %s", format_amount(demand.bytes, "B").text);
    note_fact(notes, "Time estimate", "about %s for %.2g cell updates",
              format_duration(engine_seconds(engine, demand)).text, demand.cell_updates);
}

void engine_note_totals(const struct engine *engine, struct notes *notes)
{
    const struct engine_totals *totals = &engine->totals;
    const uint64_t *counts = totals->counts;
    const double updates = (double)counts[COUNT_UPDATES];
    note_fact(notes, "Computed", "%" PRIu64 " steps and %.3g cell updates in %s, %.3g a second",
              totals->steps - totals->resumed_steps, updates,
              format_duration(totals->step_seconds).text,
              updates / fmax(totals->step_seconds, 1e-9));
    if (counts[COUNT_ROLLBACKS])
        note_fact(notes, "Rollbacks",
                  "%" PRIu64 ", which reversed %.3g%% as many updates and held up to %s",
                  counts[COUNT_ROLLBACKS],
                  100 * (double)counts[COUNT_UPDATES_REVERSED] / fmax(updates, 1),
                  format_amount((double)counts[COUNT_ROLLBACK_BYTES], "B").text);
    if (counts[COUNT_HALO_DEPTH] > 1)
        note_fact(notes, "Deep halos", "sent every %" PRIu64 " steps, for %.3g%% more updates",
                  counts[COUNT_HALO_DEPTH],
                  100 * (double)counts[COUNT_GHOST_UPDATES] / fmax(updates, 1));
    if (counts[COUNT_MIGRATIONS])
        note_fact(notes, "Balancing", "%" PRIu64 " moves of a tile to another rank",
                  counts[COUNT_MIGRATIONS]);
}

void engine_hash(struct engine *engine, uint64_t value)
{
    engine->totals.checksum = scramble(engine->totals.checksum ^ value);
}

void engine_totals_add(struct engine_totals *totals, const struct engine_totals *part)
{
    for (int i = 0; i < SCHEDULER_COUNTS; i++)
        if (i < COUNT_ROLLBACK_BYTES)
            totals->counts[i] += part->counts[i];
        else if (part->counts[i] > totals->counts[i])
            totals->counts[i] = part->counts[i];
    totals->steps += part->steps;
    totals->resumed_steps += part->resumed_steps;
    totals->cells = part->cells > totals->cells ? part->cells : totals->cells;
}

static void add_gathered_totals(void *totals, const void *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        engine_totals_add(totals, (const struct engine_totals *)items + i);
}

void engine_gather_totals(struct engine *engine, const struct engine_totals *parts, size_t count)
{
    transport_gather(engine->transport, parts, count, sizeof *parts, add_gathered_totals,
                     &engine->totals);
}

double engine_start_stepping(struct engine *engine)
{
    const double started_s = clock_seconds();
    if (engine->totals.first_step_s == 0)
        engine->totals.first_step_s = started_s;
    profile_resume(engine->profile);
    return started_s;
}

void engine_stop_stepping(struct engine *engine, double started_s)
{
    profile_pause(engine->profile);
    engine->totals.step_seconds += clock_seconds() - started_s;
}
