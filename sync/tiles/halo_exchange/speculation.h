/* What a tile at a cut steps with: a final face, a face that may yet change, or a guess. */
#ifndef SYNC_TILES_HALO_EXCHANGE_SPECULATION_H
#define SYNC_TILES_HALO_EXCHANGE_SPECULATION_H

#include "sync/tiles/worker.h"

/* Adds the faces beyond the cut to the inputs. False if the tile should wait for one. */
bool bet_on_faces(const struct worker *worker, const struct tile *tile, struct step_inputs *in);

/* Puts those faces into the view, and into the log if there is one. */
void bet_show_faces(struct worker *worker, const struct tile *tile, const struct step_inputs *in,
                    struct tile_view *view);

/* The tile's end of a link at `level`. Its face is in the worker's room until the next call. */
struct halo_endpoint bet_link_end(struct worker *worker, const struct tile *tile, int side,
                                  tile_state state, int level);

#endif
