/*
 * A stored probe is matched by its cell and its target, and a trace by its index, so a checkpoint
 * can be resumed on any number of ranks. The two structs below are part of the file format.
 */
#include "src/solvers/wave/storage.h"

#include "base/numbers.h"
#include "src/solvers/wave/trace.h"

struct stored_probe {
    int64_t target;
    int32_t cell[AXES], unused;
    struct probe_reading reading;
    double checked_energy;
};

/* This header precedes a trace's values. One with no values ends the list. */
struct stored_trace {
    uint64_t index, values;
};

void problem_save(void *self, int step, enum piece_kind kind, struct stream *stream)
{
    const struct wave_problem *problem = self;
    if (kind == PIECE_SPATIAL) {
        stream_write(stream, &(uint64_t){problem->probes.count}, sizeof(uint64_t));
        FOR_EACH (const struct probe, probe, &problem->probes) {
            const struct stored_probe stored = {probe->target,
                                                {probe->cell[X], probe->cell[Y], probe->cell[Z]},
                                                0,
                                                probe->reading,
                                                probe->checked_energy};
            stream_write(stream, &stored, sizeof stored);
        }
        return;
    }
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct stored_trace stored = {i, (uint64_t)min_int(step, problem->steps) + 1};
        if (!problem->traces[i].values)
            continue;
        stream_write(stream, &stored, sizeof stored);
        stream_write(stream, problem->traces[i].values, stored.values * sizeof(int32_t));
    }
    stream_write(stream, &(struct stored_trace){0}, sizeof(struct stored_trace));
}

static void load_probes(struct wave_problem *problem, struct stream *stream)
{
    const probe_list *probes = &problem->probes;
    uint64_t count = 0;
    stream_read(stream, &count, sizeof count);
    for (struct stored_probe stored; count-- > 0 && stream_read(stream, &stored, sizeof stored);) {
        const struct tile_range range =
            tile_range(probes->items, probes->count, sizeof *probes->items,
                       tile_of_cell(&problem->layout, stored.cell));
        for (size_t i = range.first; i < range.first + range.count; i++) {
            if (probes->items[i].target == stored.target) {
                probes->items[i].reading = stored.reading;
                probes->items[i].checked_energy = stored.checked_energy;
            }
        }
    }
}

/* Each value is zero on all ranks but the one that computed it, so the pieces can be summed. */
static void load_traces(struct wave_problem *problem, struct stream *stream)
{
    struct stored_trace stored;
    while (stream_read(stream, &stored, sizeof stored) && stored.values > 0 &&
           stored.index < problem->trace_count && stored.values <= (uint64_t)problem->steps + 1) {
        int32_t *values = trace_values(problem, stored.index);
        for (size_t step = 0; step < stored.values; step++) {
            int32_t value = 0;
            stream_read(stream, &value, sizeof value);
            values[step] += value;
        }
    }
}

void problem_load(void *problem, enum piece_kind kind, struct stream *stream)
{
    if (kind == PIECE_SPATIAL)
        load_probes(problem, stream);
    else
        load_traces(problem, stream);
}
