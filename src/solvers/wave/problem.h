/* A wave problem in grid units: what both kinds of scene are turned into. */
#ifndef SRC_SOLVERS_WAVE_PROBLEM_H
#define SRC_SOLVERS_WAVE_PROBLEM_H

#include "kernels/medium.h"
#include "src/solvers/wave/probe.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

/*
 * Beyond this a sum in the kernel might wrap. Wrapping is repeatable, so no checksum would show
 * it: the run watches the field, and fails instead.
 */
enum { FIELD_LIMIT = 1 << 29 };

/*
 * Adds `amount` to the level `step` of a cell. At step 0, that is the initial field. Where the
 * problem has a waveform, it adds `weight` times that to every level up to `step` instead.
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
 * Records a cell's levels up to the problem's `steps`. Each rank has the levels that it made, and
 * zeros for the rest. `values` is NULL until the tile wakes there, and is the caller's to free.
 */
struct trace {
    int cell[AXES];
    int32_t *values;
};

/*
 * What the cells hold. The first three functions are pure, and are called from all threads at once.
 */
struct wave_medium {
    void *scene;
    struct tile_lifetime (*lifetime)(const void *scene, const struct box *cells);

    /* The simplest medium that fits a box one chunk high. False if all of it is solid. */
    bool (*classify)(const void *scene, const struct box *cells, enum medium *medium);

    /* Writes one cell's coefficients, for its chunk's medium. False if the cell is solid. */
    bool (*describe)(const void *scene, const int at[AXES], enum medium medium,
                     float *coefficients);

    /* May be NULL. Says that the rank's block is now `cells`, for the sake of caches. */
    void (*focus)(void *scene, const struct box *cells);
};

/* Every rank has all kicks and traces, and the meters of its layout_block(). */
struct wave_problem {
    struct layout layout;
    struct wave_medium medium;
    unsigned absorbing_sides; /* bit 1 << side */
    double omega;             /* the centre of the band, in radians a step */
    uint32_t sleep_threshold; /* a tile with no larger magnitude is quiet; 0: tiles never sleep */
    int64_t send_threshold;   /* the least change of a wave that is sent across a cut; 0: any */
    bool starts_at_rest;      /* matters only to that */
    int steps;                /* as far as known */
    bool is_planar;           /* one cell along y, and nothing varies that way */
    bool even_load;
    bool may_overflow; /* false where the scene has proved that the field stays in range */

    const struct source_term *source_terms;
    size_t source_term_count;
    const double *waveform; /* by step; may be NULL */
    struct trace *traces;
    size_t trace_count;
    probe_list probes; /* in any order. After a run, those of the block that the rank ended with. */
    int fade_steps;    /* over which a meter closes */
};

#endif
