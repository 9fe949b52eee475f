/*
 * State saving for a model whose step has no inverse. The log of such a step is a copy of the time
 * level that it overwrites.
 */
#ifndef SYNC_TILES_ROLLBACK_SAVED_LEVEL_H
#define SYNC_TILES_ROLLBACK_SAVED_LEVEL_H

#include "sync/tiles/model.h"

#include <string.h>

/* Returns the `log_bytes` of a tile that saves its time level. */
static inline uint32_t saved_level_bytes(const int footprint[2], int height)
{
    return (uint32_t)(level_cells(footprint, height) * sizeof(int32_t));
}

/* Saves the time level that the step is about to overwrite, if the step has a log. */
static inline void saved_level_keep(const struct tile_step *step)
{
    if (step->log)
        memcpy(step->log, step->view.other,
               saved_level_bytes(step->view.footprint, step->view.size[Z]));
}

/* Undoes a step by copying the saved time level back. */
static inline void saved_level_restore(const struct tile_step *step)
{
    memcpy(step->view.other, step->log,
           saved_level_bytes(step->view.footprint, step->view.size[Z]));
}

#endif
