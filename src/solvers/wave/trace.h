/*
 * Records the time series of single cells (struct trace) as their tiles step. The wave and the
 * diffusion model share it. It is inline because every step of every tile calls it.
 */
#ifndef SRC_SOLVERS_WAVE_TRACE_H
#define SRC_SOLVERS_WAVE_TRACE_H

#include "src/solvers/wave/cell_index.h"
#include "src/solvers/wave/problem.h"
#include "src/util/memory.h"

/* Returns where a cell of the grid is stored in the tile that starts at `origin`. */
static inline ptrdiff_t offset_in_tile(const struct wave_problem *problem, const int origin[AXES],
                                       const int cell[AXES])
{
    return cell_offset(problem->layout.tile_size, cell[X] - origin[X], cell[Y] - origin[Y],
                       cell[Z] - origin[Z]);
}

/* Returns the values of a trace, which are allocated on first use. */
static inline int32_t *trace_values(const struct wave_problem *problem, size_t index)
{
    struct trace *trace = &problem->traces[index];
    if (!trace->values)
        trace->values = allocate((size_t)problem->steps + 1, sizeof *trace->values);
    return trace->values;
}

/*
 * Records time level `step` in the traces of one tile. A rollback passes a NULL `level` to erase
 * the record, because the tile may be asleep when it reaches that step again.
 */
static inline void traces_record(const struct wave_problem *problem,
                                 const struct cell_index *traces, const int origin[AXES],
                                 const int32_t *level, int step)
{
    for (size_t i = 0; step <= problem->steps && i < traces->count; i++) {
        const size_t index = traces->entries[i].item;
        trace_values(problem, index)[step] =
            level ? level[offset_in_tile(problem, origin, problem->traces[index].cell)] : 0;
    }
}

#endif
