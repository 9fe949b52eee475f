/*
 * A wave problem in grid units: the layout, the medium, the source terms and what to record. Radio
 * scenes and lattice scenes are both turned into one, and nothing here knows of metres.
 */
#ifndef SRC_SOLVERS_WAVE_PROBLEM_H
#define SRC_SOLVERS_WAVE_PROBLEM_H

#include "kernels/medium.h"
#include "src/solvers/wave/probe.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

/*
 * Beyond this amplitude a sum in the kernel might wrap. Wrapping is repeatable, so no checksum
 * would show it. The run therefore checks the field, and fails instead.
 */
enum { FIELD_LIMIT = 1 << 29 };

/*
 * A source term adds `amount` to a cell at time level `step`; at step 0, that is the initial field.
 * If the problem has a waveform, it adds `weight` times that at every step up to `step` instead.
 */
struct source_term {
    int cell[AXES];
    int step;
    union {
        int32_t amount;
        double weight;
    };
};

/*
 * A trace is a cell's time series, up to the problem's `steps`. Each rank has the values that it
 * computed, and zeros for the rest. `values` is NULL until the tile wakes on this rank, and the
 * caller frees it.
 */
struct trace {
    int cell[AXES];
    int32_t *values;
};

/*
 * These callbacks describe what fills the cells. The first three are pure, and are called from all
 * threads at once.
 */
struct wave_medium {
    void *scene;
    struct tile_lifetime (*lifetime)(const void *scene, const struct box *cells);

    /*
     * Finds the simplest medium that fits a box one chunk high. Returns false if it is all solid.
     */
    bool (*classify)(const void *scene, const struct box *cells, enum medium *medium);

    /* Writes a cell's coefficients for its chunk's medium. Returns false if the cell is solid. */
    bool (*describe)(const void *scene, const int at[AXES], enum medium medium,
                     float *coefficients);

    /* Tells the scene that the rank's block is now `cells`, for its caches. It may be NULL. */
    void (*set_block)(void *scene, const struct box *cells);
};

/* Every rank has all source terms and traces, but only the probes of its layout_block(). */
struct wave_problem {
    struct layout layout;
    struct wave_medium medium;
    int absorber_cells[SIDES]; /* the absorber's depth on each side, or 0 */
    double omega;              /* the centre of the band, in radians per step */
    uint32_t sleep_threshold;  /* a tile with no larger amplitude is inactive; 0: none sleeps */
    int64_t send_threshold;    /* the smallest change that is sent to another rank; 0: any */
    bool starts_at_rest;       /* used only with a send threshold */
    int steps;                 /* the run's length, as far as it is known in advance */
    bool is_planar;            /* one cell along y, and nothing varies that way */
    bool even_load;
    bool may_overflow; /* false where the scene has proved that the field stays in range */

    const struct source_term *source_terms;
    size_t source_term_count;
    const double *waveform; /* by step; may be NULL */
    struct trace *traces;
    size_t trace_count;
    probe_list probes; /* in any order; after a run, those of the rank's final block */
    struct probe_timing timing;
};

#endif
