#include "src/wave/storage.h"

#include "base/numbers.h"
#include "src/support/memory.h"
#include "src/wave/cell_index.h"

struct stored_meter {
    int64_t target;
    int32_t cell[AXES], unused;
    struct meter_reading reading;
    double checked_energy;
};

/* Its values follow. After the last comes one with none. */
struct stored_trace {
    uint64_t index, values;
};

void problem_save(const struct wave_problem *problem, int step, enum piece_kind kind,
                  struct stream *stream)
{
    if (kind == PIECE_PLACED) {
        stream_write(stream, &(uint64_t){problem->meters.count}, sizeof(uint64_t));
        for (size_t i = 0; i < problem->meters.count; i++) {
            const struct meter *meter = &problem->meters.items[i];
            const struct stored_meter stored = {meter->target,
                                                {meter->cell[X], meter->cell[Y], meter->cell[Z]},
                                                0,
                                                meter->reading,
                                                meter->checked_energy};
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

static void load_meters(struct wave_problem *problem, struct stream *stream)
{
    const meter_list *meters = &problem->meters;
    uint64_t count = 0;
    stream_read(stream, &count, sizeof count);
    for (struct stored_meter stored; count-- > 0 && stream_read(stream, &stored, sizeof stored);) {
        const struct tile_range range =
            tile_range(meters->items, meters->count, sizeof *meters->items,
                       tile_of_cell(&problem->layout, stored.cell));
        for (size_t i = range.first; i < range.first + range.count; i++) {
            if (meters->items[i].target == stored.target) {
                meters->items[i].reading = stored.reading;
                meters->items[i].checked_energy = stored.checked_energy;
            }
        }
    }
}

/* A level is zero on all ranks but the one that made it. */
static void load_traces(struct wave_problem *problem, struct stream *stream)
{
    struct stored_trace stored;
    while (stream_read(stream, &stored, sizeof stored) && stored.values > 0 &&
           stored.index < problem->trace_count && stored.values <= (uint64_t)problem->steps + 1) {
        struct trace *trace = &problem->traces[stored.index];
        if (!trace->values)
            trace->values = allocate((size_t)problem->steps + 1, sizeof *trace->values);
        for (size_t step = 0; step < stored.values; step++) {
            int32_t value = 0;
            stream_read(stream, &value, sizeof value);
            trace->values[step] += value;
        }
    }
}

void problem_load(struct wave_problem *problem, enum piece_kind kind, struct stream *stream)
{
    if (kind == PIECE_PLACED)
        load_meters(problem, stream);
    else
        load_traces(problem, stream);
}
