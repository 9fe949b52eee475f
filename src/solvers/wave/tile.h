/*
 * The record of an awake tile of a wave problem, with its step and the exact reversal of that step.
 * model.c builds the record.
 */
#ifndef SRC_SOLVERS_WAVE_TILE_H
#define SRC_SOLVERS_WAVE_TILE_H

#include "src/solvers/wave/model.h"

/*
 * A record is one block from the pool: this struct, the spans, the taps, and then the coefficients
 * and the absorber's memory.
 */
struct wave_tile {
    struct tile_data data;
    struct kernel_tile kernel;

    /*
     * Up to this step, the kernel alone does not reverse the tile. For the `raw` start it is the
     * critical point of Seal and Perumalla (2009), appendix A.1.
     */
    int last_source_term_step;
    struct cell_index traces, source_terms;

    int tap_count;
    struct probe_tap *taps;
    struct probe *probes; /* one for each tap, while `probes_generation` is the model's */
    unsigned probes_generation;

    struct kernel_span spans[];
};

/* Adds the source terms to a time level that has just been computed, and records its traces. */
void wave_tile_finish_level(const struct wave_problem *problem, const struct wave_tile *tile,
                            int32_t *level, int step);

size_t wave_tile_log_bytes(const struct wave_tile *tile, const int footprint[2]);

/* These are callbacks of struct tile_model, whose `self` is the struct wave_model. */
bool wave_tile_step(void *self, struct tile_data *data, const struct tile_step *step);
void wave_tile_undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last);
void wave_tile_step_columns(void *self, const struct column_run *run, int step);

#endif
