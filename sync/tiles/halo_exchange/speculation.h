/*
 * Chooses the halos with which a tile at the subdomain boundary steps. A halo is either final, or
 * received but still open to change, or predicted to be unchanged. Using one of the last two kinds
 * is speculation, as in Seal and Perumalla (2009), section 4.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_SPECULATION_H
#define SYNC_TILES_HALO_EXCHANGE_SPECULATION_H

#include "sync/tiles/worker.h"

/* Adds the halos from other ranks to the inputs. Returns false if the tile should wait for one. */
bool speculation_select_halos(const struct worker *worker, const struct tile *tile,
                              struct step_inputs *in);

/* Does the same for the refresh of a ghost tile. */
bool speculation_select_refresh(const struct worker *worker, const struct tile *tile,
                                struct step_inputs *in);

/* Unpacks the plain halos into the view, and records them in the step's log if it has one. */
void speculation_apply_halos(struct worker *worker, const struct tile *tile,
                             const struct step_inputs *in, struct tile_view *view);

#endif
