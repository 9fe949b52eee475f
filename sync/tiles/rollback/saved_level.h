/* State saving for a step that cannot be reversed: its log is the level that it overwrites. */
#ifndef SYNC_TILES_ROLLBACK_SAVED_LEVEL_H
#define SYNC_TILES_ROLLBACK_SAVED_LEVEL_H

#include "sync/tiles/model.h"

#include <string.h>

static inline uint32_t saved_level_bytes(const int footprint[2], int height)
{
    return (uint32_t)(level_cells(footprint, height) * sizeof(int32_t));
}

static inline void saved_level_keep(const struct tile_step *step)
{
    if (step->log)
        memcpy(step->log, step->view.other,
               saved_level_bytes(step->view.footprint, step->view.size[Z]));
}

static inline void saved_level_restore(const struct tile_step *step)
{
    memcpy(step->view.other, step->log,
           saved_level_bytes(step->view.footprint, step->view.size[Z]));
}

#endif
