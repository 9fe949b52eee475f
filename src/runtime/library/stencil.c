/*
 * A user's stencil as a simulation. It runs the stencil on the tile scheduler, and gathers the
 * field on rank 0 for the host, or if the stencil has a report to write. A stencil with an undo()
 * is rolled back by reverse computation. For any other, each speculative step saves the time level
 * that it overwrites.
 */
#include "base/hash.h"
#include "base/numbers.h"
#include "src/runtime/engine/tile_run.h"
#include "src/runtime/library/program.h"
#include "src/util/input/values.h"
#include "sync/tiles/rollback/saved_level.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_STEPS = 100000000, MAX_SIDE_CELLS = 1000000 };

struct stencil_simulation {
    struct ebb_stencil stencil;
    struct layout layout;
    const struct kernel_backend *backend;
    struct tile_run tiles;
    int32_t *field; /* on rank 0, if there is a report to write */
};

struct cell_value {
    int64_t index, value;
};

struct collection {
    struct box cells;
    int32_t *field;                 /* rank 0 stores its own cells at once */
    LIST(struct cell_value) values; /* other ranks list theirs */
    bool is_out_of_memory;
};

_Static_assert((int)EBB_CHUNK_CELLS == (int)CHUNK_CELLS,
               "the public header describes the tiles' layout");

struct stencil_tile {
    struct tile_data data;
    int origin[AXES];
};

static struct tile_lifetime lifetime(void *self, const struct box *cells)
{
    (void)self, (void)cells;
    return (struct tile_lifetime){0, STEP_NEVER};
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    const struct stencil_simulation *own = self;
    const int *footprint = own->layout.tile_size, *from = cells->from;
    struct stencil_tile *tile = pool_alloc(pool, sizeof *tile);
    if (!tile)
        return NULL;
    const uint32_t log_bytes =
        own->stencil.undo ? 0 : saved_level_bytes(footprint, box_length(cells, Z));
    *tile = (struct stencil_tile){{sizeof *tile, (uint32_t)box_volume(cells), log_bytes},
                                  {from[X], from[Y], from[Z]}};
    for (int64_t i = 0; start && i < box_volume(cells); i++) {
        int at[AXES];
        box_position(cells, i, at);
        start[cell_offset(footprint, at[X] - from[X], at[Y] - from[Y], at[Z] - from[Z])] =
            own->stencil.start(at[X], at[Y], at[Z]);
    }
    return &tile->data;
}

static struct ebb_tile public_tile(const struct tile_data *data, const struct tile_step *step)
{
    struct ebb_tile tile = {.now = step->view.now, .other = step->view.other, .step = step->step};
    memcpy(tile.sides, step->view.sides, sizeof tile.sides);
    memcpy(tile.origin, ((const struct stencil_tile *)data)->origin, sizeof tile.origin);
    memcpy(tile.size, step->view.size, sizeof tile.size);
    memcpy(tile.footprint, step->view.footprint, sizeof tile.footprint);
    return tile;
}

static bool step_tile(void *self, struct tile_data *data, const struct tile_step *step)
{
    const struct stencil_simulation *own = self;
    const struct ebb_tile tile = public_tile(data, step);
    saved_level_keep(step);
    own->stencil.step(&tile);
    return step->reports_activity &&
           own->backend->peak(tile.other, level_cells(tile.footprint, tile.size[Z])) >=
               own->stencil.sleep_level;
}

static void undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last)
{
    (void)is_last;
    const struct stencil_simulation *own = self;
    const struct ebb_tile tile = public_tile(data, step);
    if (own->stencil.undo)
        own->stencil.undo(&tile);
    else
        saved_level_restore(step);
}

static struct tile_job stencil_job(struct stencil_simulation *own, const struct engine *engine)
{
    assert(own->stencil.start && own->stencil.step);
    const struct ebb_stencil *stencil = &own->stencil;
    const bool sleeps = stencil->sleep_level > 0;
    own->layout = engine_layout(engine, stencil->size, stencil->is_periodic,
                                sleeps ? TILING_FIXED : TILING_FREE);
    own->backend = engine->backend;
    return (struct tile_job){
        .layout = &own->layout,
        .model = {.self = own, .lifetime = lifetime, .wake = wake, .step = step_tile, .undo = undo},
        .steps = stencil->steps,
        .sleeps = sleeps,
        .even_load = !sleeps};
}

static const struct flag flags[] = {{"steps", "N", "to take"}};

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    (void)flag;
    ((struct stencil_simulation *)self)->stencil.steps =
        (int)value_in_range(node, UNIT_WHOLE, 0, MAX_STEPS, error);
}

static void configure(void *self, struct job *job, unsigned flags_given)
{
    (void)flags_given;
    struct ebb_stencil *stencil = &((struct stencil_simulation *)self)->stencil;
    const char *problem = stencil->configure ? stencil->configure(stencil) : NULL;
    if (problem)
        error_set(&job->error, ERROR_INPUT, "%s", problem);
    bool is_valid =
        stencil->start && stencil->step && stencil->steps >= 0 && stencil->steps <= MAX_STEPS;
    for (int axis = 0; axis < AXES; axis++)
        is_valid &= stencil->size[axis] >= 1 && stencil->size[axis] <= MAX_SIDE_CELLS;
    if (!is_valid)
        error_set(&job->error, ERROR_SYSTEM,
                  "a stencil needs start(), step(), sides of 1 to %d cells, and 0 to %d steps",
                  MAX_SIDE_CELLS, MAX_STEPS);
    records_set_number(&job->inputs, "the steps", stencil->steps);
    recovery_add_fingerprint(job->fingerprints, "the size or the steps",
                             HASH_NUMBERS(0, stencil->size[X], stencil->size[Y], stencil->size[Z],
                                          stencil->steps, stencil->is_periodic,
                                          stencil->sleep_level));
}

static void collect(void *context, const int at[AXES], int32_t value)
{
    struct collection *collection = context;
    const int64_t index = box_index(&collection->cells, at);
    if (collection->field) {
        collection->field[index] = value;
        return;
    }
    struct cell_value *values =
        collection->is_out_of_memory ? NULL : LIST_WITH_ROOM(&collection->values);
    collection->is_out_of_memory = !values;
    if (values) {
        collection->values.items = values;
        values[collection->values.count++] = (struct cell_value){index, value};
    }
}

static void store_values(void *field, const void *items, size_t count)
{
    const struct cell_value *values = items;
    for (size_t i = 0; i < count; i++)
        ((int32_t *)field)[values[i].index] = (int32_t)values[i].value;
}

static size_t count_cells(const struct ebb_stencil *stencil)
{
    return (size_t)stencil->size[X] * (size_t)stencil->size[Y] * (size_t)stencil->size[Z];
}

/* On rank 0, `field` is zeroed, or NULL if there was no memory for it. Elsewhere it is NULL. */
static void gather_field(const struct stencil_simulation *own, struct job *job, int32_t *field)
{
    const int *size = own->stencil.size;
    struct collection collection = {
        .cells.to = {size[X], size[Y], size[Z]}, field, .is_out_of_memory = job->is_root && !field};
    scheduler_visit(own->tiles.scheduler, collect, &collection);
    if (collection.is_out_of_memory)
        error_set(&job->error, ERROR_SYSTEM, "out of memory for gathering the field on rank 0");
    if (transport_agree(job->engine.transport, &job->error))
        transport_gather(job->engine.transport, collection.values.items, collection.values.count,
                         sizeof(struct cell_value), store_values, field);
    free(collection.values.items);
}

static void start(void *self, struct job *job)
{
    struct stencil_simulation *own = self;
    struct engine *engine = &job->engine;
    const struct tile_job tile_job = stencil_job(own, engine);
    const int *size = own->stencil.size;
    const double bytes = 2.0 * sizeof(int32_t) * size[X] * size[Y] * round_up(size[Z], CHUNK_CELLS);
    if (!engine_fits(engine, bytes))
        error_set(&job->error, ERROR_INPUT,
                  "this grid needs %s of memory on each node; use more nodes",
                  format_amount(engine_node_bytes(engine, bytes), "B").text);
    own->tiles.unit = "tiles";
    if (transport_agree(engine->transport, &job->error) &&
        tile_run_open(&own->tiles, engine, &own->layout, &job->error))
        tile_run_start(&own->tiles, &tile_job, &job->error);
}

static void advance(void *self, struct job *job, double until)
{
    struct stencil_simulation *own = self;
    tile_run_advance(&own->tiles, (int)fmax(fmin(until, own->stencil.steps), 0), &job->error);
}

static void finish(void *self, struct job *job)
{
    struct stencil_simulation *own = self;
    if (!own->stencil.report || !job->settings.output)
        return;
    if (job->is_root)
        own->field = calloc(count_cells(&own->stencil), sizeof *own->field);
    gather_field(own, job, own->field);
}

static void read_results(void *self, struct job *job, struct ebb_results *shown)
{
    const struct stencil_simulation *own = self;
    struct engine_totals *totals = &job->engine.totals;
    *totals = (struct engine_totals){totals->cells, .step_seconds = totals->step_seconds,
                                     .first_step_s = totals->first_step_s};
    tile_run_add_totals(&own->tiles);
    *shown = (struct ebb_results){
        .ending = own->tiles.step < own->stencil.steps ? EBB_RUNNING : EBB_ENDED_AT_END,
        .time = own->tiles.step,
        .committed = totals->counts[COUNT_UPDATES],
        .rollbacks = totals->counts[COUNT_ROLLBACKS],
    };
    memcpy(shown->size, own->stencil.size, sizeof shown->size);
}

static void summarize(void *self, struct job *job)
{
    (void)self;
    const struct engine *engine = &job->engine;
    engine_note_totals(engine, &job->notes);
    json_object_update_new(job->summary,
                           json_pack("{ss sI sI sI}", "sync", sync_mode_names[engine->mode],
                                     "cells", (json_int_t)engine->totals.cells, "steps",
                                     (json_int_t)engine->totals.steps, "resumed_from_step",
                                     (json_int_t)engine->totals.resumed_steps));
    json_set_counts(job->summary, scheduler_count_names, engine->totals.counts, SCHEDULER_COUNTS);
}

static void report(void *self, struct ebb_report *files)
{
    const struct stencil_simulation *own = self;
    files->end = own->tiles.step;
    if (own->stencil.report)
        own->stencil.report(files, own->field);
}

static void destroy(void *self)
{
    struct stencil_simulation *own = self;
    scheduler_destroy(own->tiles.scheduler);
    free(own->field);
    free(own);
}

static const struct simulation_kind stencil_kind = {
    .settings_left_out = 1 << SETTING_SIMD | 1 << SETTING_GROUPS,
    .count_names = scheduler_count_names,
    .counts = COUNT_ROLLBACK_BYTES,
    .configure = configure,
    .start = start,
    .advance = advance,
    .finish = finish,
    .read_results = read_results,
    .summarize = summarize,
    .report = report,
    .destroy = destroy,
};

struct ebb_simulation *ebb_stencil_create_sized(const struct ebb_stencil *stencil, size_t bytes)
{
    struct stencil_simulation *own = calloc(1, sizeof *own);
    struct ebb_simulation *simulation = simulation_create(&stencil_kind, own);
    if (!simulation)
        return NULL;
    simulation_copy_struct(&own->stencil, sizeof own->stencil, stencil, bytes,
                           &simulation->job.error);
    simulation->about = own->stencil.about;
    simulation->host.values.options = own->stencil.options;
    simulation->flags = (struct flag_group){flags, COUNT_OF(flags), apply, .self = own};
    simulation->flags_in_file = 1;
    return simulation;
}

static void read_field(struct ebb_simulation *simulation, void *field)
{
    const struct stencil_simulation *own = simulation->self;
    struct job *job = &simulation->job;
    if (simulation->kind != &stencil_kind || (job->is_root && !field))
        error_set(&simulation->misuse, ERROR_INPUT,
                  "ebb_read_field() needs a stencil, and on rank 0 a place for its field");
    if (!transport_agree(job->engine.transport, &simulation->misuse))
        return;
    int32_t *whole = job->is_root ? field : NULL;
    if (whole)
        memset(whole, 0, count_cells(&own->stencil) * sizeof *whole);
    gather_field(own, job, whole);
}

enum ebb_status ebb_read_field(struct ebb_simulation *simulation, int32_t *field)
{
    return simulation_call(simulation,
                           &(struct call){"ebb_read_field", STAGE_STARTED | STAGE_FINISHED,
                                          read_field, .argument = field});
}

int ebb_stencil_main_sized(const struct ebb_stencil *stencil, size_t bytes, int argc, char **argv)
{
    return program_main(ebb_stencil_create_sized(stencil, bytes), argc, argv);
}
