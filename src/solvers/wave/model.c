/*
 * Builds a tile's record when it wakes: its spans, coefficients, source terms, traces and probes.
 * Uniform columns with none of the last three share one record. The step itself is in tile.c.
 */
#include "src/solvers/wave/model.h"

#include "base/numbers.h"
#include "src/solvers/wave/send_threshold.h"
#include "src/solvers/wave/spans.h"
#include "src/solvers/wave/tile.h"
#include "src/solvers/wave/trace.h"
#include "src/util/memory.h"

#include <stdlib.h>
#include <string.h>

static struct tile_lifetime lifetime(void *self, const struct box *cells)
{
    const struct wave_medium *medium = &((struct wave_model *)self)->problem->medium;
    return medium->lifetime(medium->scene, cells);
}

static void attach_sources_and_probes(const struct wave_model *model, struct wave_tile *tile,
                                      const struct box *cells)
{
    const struct wave_problem *problem = model->problem;
    tile->traces = cell_index_find(&model->traces, &problem->layout, cells->from);
    tile->source_terms = cell_index_find(&model->source_terms, &problem->layout, cells->from);
    tile->last_source_term_step = -1;
    for (size_t i = 0; i < tile->source_terms.count; i++)
        tile->last_source_term_step =
            max_int(tile->last_source_term_step,
                    problem->source_terms[tile->source_terms.entries[i].item].step);
    for (size_t i = 0; i < tile->traces.count; i++)
        trace_values(problem, tile->traces.entries[i].item);
    for (int i = 0; i < tile->tap_count; i++)
        tile->taps[i] = probe_tap_for(&tile->probes[i], cells, problem->layout.tile_size);
}

static bool is_uniform(const struct wave_model *model, const struct span_plan *plan,
                       const struct box *cells)
{
    const struct layout *layout = &model->problem->layout;
    const struct kernel_span *span = plan->spans;
    return model->shared_data && plan->count == 1 && plan->bytes == 0 && span->from == 0 &&
           span->to == model->shared_data->spans[0].to &&
           cell_index_find(&model->source_terms, layout, cells->from).count == 0 &&
           cell_index_find(&model->traces, layout, cells->from).count == 0;
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    const struct wave_model *model = self;
    const struct wave_problem *problem = model->problem;
    struct span_plan plan;
    spans_plan(&plan, problem, cells);
    int tap_count = 0;
    struct probe *probes = probe_set_find(&model->probes, cells->from, &tap_count);
    if (tap_count == 0 && is_uniform(model, &plan, cells))
        return &model->shared_data->data;

    size_t span_bytes = (size_t)plan.count * sizeof *plan.spans;
    size_t head =
        sizeof(struct wave_tile) + span_bytes + (size_t)tap_count * sizeof(struct probe_tap);
    head += -head % CHUNK_BYTES;
    struct wave_tile *tile = pool_alloc(pool, head + plan.bytes);
    if (!tile)
        return NULL;

    tile->data.bytes = head + plan.bytes;
    tile->data.live_cells = spans_fill(&plan, problem, cells, (float *)tile + head / sizeof(float));
    memcpy(tile->spans, plan.spans, span_bytes);
    tile->kernel = (struct kernel_tile){{cells->from[X], cells->from[Y], cells->from[Z]},
                                        plan.count,
                                        tile->spans,
                                        model->absorber,
                                        problem->is_planar};
    tile->taps = (struct probe_tap *)(tile->spans + plan.count);
    tile->tap_count = tap_count;
    tile->probes = probes;
    tile->probes_generation = model->probes.generation;
    attach_sources_and_probes(model, tile, cells);
    tile->data.log_bytes = (uint32_t)wave_tile_log_bytes(tile, problem->layout.tile_size);
    if (start)
        wave_tile_finish_level(problem, tile, start, 0);
    return &tile->data;
}

static void migrate_cells(void *self, struct block_migration *migration)
{
    struct wave_model *model = self;
    const struct wave_medium *medium = &model->problem->medium;
    probe_set_migrate(&model->probes, migration);
    if (medium->set_block)
        medium->set_block(medium->scene, &migration->cells);
}

/* Between epochs, the absorber's memory is the only state that steps leave in a tile's record. */
static void save(void *self, const struct tile_data *data, struct stream *stream)
{
    const int *footprint = ((const struct wave_model *)self)->problem->layout.tile_size;
    const struct wave_tile *tile = (const struct wave_tile *)data;
    for (int i = 0; i < tile->kernel.span_count; i++)
        stream_write(stream, tile->spans[i].memory,
                     kernel_memory_bytes(footprint, &tile->spans[i]));
}

static void load(void *self, struct tile_data *data, struct stream *stream)
{
    const int *footprint = ((const struct wave_model *)self)->problem->layout.tile_size;
    const struct wave_tile *tile = (const struct wave_tile *)data;
    for (int i = 0; i < tile->kernel.span_count; i++)
        stream_read(stream, tile->spans[i].memory, kernel_memory_bytes(footprint, &tile->spans[i]));
}

static struct wave_tile *make_uniform(int height)
{
    struct wave_tile *shared_data = allocate(1, sizeof *shared_data + sizeof *shared_data->spans);
    float *none = (float *)(shared_data->spans + 1);
    shared_data->data.live_cells = (uint32_t)height;
    shared_data->last_source_term_step = -1;
    shared_data->kernel = (struct kernel_tile){.span_count = 1, .spans = shared_data->spans};
    shared_data->spans[0] = (struct kernel_span){0, height, MEDIUM_UNIFORM, 0, none, none};
    return shared_data;
}

static void check_range(void *self, int step, struct error *error)
{
    if (((const struct wave_model *)self)->overflows > 0)
        error_set(error, ERROR_SYSTEM,
                  "the field left the range of its 32-bit integers before step %d, so the "
                  "results would be wrong; is a source shut into a very small space?",
                  step + 1);
}

struct tile_job wave_job(struct wave_model *model, struct wave_problem *problem,
                         const struct kernel_backend *backend)
{
    const struct layout *layout = &problem->layout;
    *model = (struct wave_model){
        .problem = problem,
        .backend = backend,
        .source_terms = cell_index_build(layout, problem->source_terms, problem->source_term_count,
                                         sizeof(struct source_term)),
        .traces =
            cell_index_build(layout, problem->traces, problem->trace_count, sizeof(struct trace)),
        .probes = probe_set_make(layout, &problem->probes),
    };
    for (int axis = 0; axis < AXES; axis++) {
        const int *ends = &problem->absorber_cells[2L * axis];
        absorber_profile_init(&model->absorber[axis], layout->cells[axis], ends[0], ends[1],
                              problem->omega);
        allocated(model->absorber[axis].link_decay);
    }
    if (layout->tile_size[X] == 1 && layout->tile_size[Y] == 1 &&
        layout->tile_size[Z] >= layout->cells[Z] && !problem->sleep_threshold)
        model->shared_data = make_uniform(layout->cells[Z]);
    const struct tile_model callbacks = {
        .self = model,
        .lifetime = lifetime,
        .wake = wake,
        .step = wave_tile_step,
        .undo = wave_tile_undo,
        .step_columns = wave_tile_step_columns,
        .shared_data = (struct tile_data *)model->shared_data,
        .codec = problem->send_threshold > 0 ? &send_threshold_codec : NULL,
        .migrate_cells = migrate_cells,
        .save = save,
        .load = load,
    };
    return (struct tile_job){layout,
                             callbacks,
                             problem->steps,
                             .sleeps = problem->sleep_threshold > 0,
                             .even_load = problem->even_load,
                             .check = check_range};
}

void wave_model_free(struct wave_model *model)
{
    for (int axis = 0; axis < AXES; axis++)
        absorber_profile_free(&model->absorber[axis]);
    free(model->shared_data);
    free(model->source_terms.entries);
    free(model->traces.entries);
}
