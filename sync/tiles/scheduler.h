/*
 * The tile scheduler runs a stencil with two time levels on ranks and threads. It knows nothing of
 * waves. order.txt lists its modules, and docs/synchronization.md explains its protocols.
 *
 * Each tile has a clock, and may step from t as soon as its six neighbours have reached t. An
 * optimistic rank predicts the halos of other ranks, and rolls back what followed from a wrong
 * prediction. The mode, the threads, the ranks and the order of the sweep affect only the speed.
 */
#ifndef SYNC_TILES_SCHEDULER_H
#define SYNC_TILES_SCHEDULER_H

#include "sync/tiles/decomposition.h"
#include "sync/tiles/model.h"
#include "sync/tiles/options.h"

/* The names of the modes are in the order of enum sync_mode, and end with NULL. */
extern const char *const sync_mode_names[];

extern const char *const scheduler_count_names[SCHEDULER_COUNTS];

/*
 * Creates a scheduler, or returns NULL on all ranks. The model must start out with the cells of
 * layout_block(). The call is collective, as are scheduler_advance() and scheduler_checksum().
 */
struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error);
void scheduler_destroy(struct scheduler *scheduler);

/*
 * Advances every tile to step `until`, commits that step, and leaves no message in flight. If any
 * rank wants a pause, it stops at the start of an earlier epoch instead.
 */
bool scheduler_advance(struct scheduler *scheduler, int until, struct error *error);

/* Returns the step at which all tiles are. */
int scheduler_step(const struct scheduler *scheduler);

/* Returns a box around the cells that this rank owns. */
struct box scheduler_cells(const struct scheduler *scheduler);

/* These write and read a checkpoint at the start of an epoch. Loading skips other ranks' tiles. */
void scheduler_save(const struct scheduler *scheduler, struct stream *stream);
void scheduler_load(struct scheduler *scheduler, struct stream *stream);

/* Returns the checksum of both time levels of the whole field, which is the same in any layout. */
uint64_t scheduler_checksum(struct scheduler *scheduler);

/* Calls `visit` for each of this rank's cells that is not zero. */
void scheduler_visit(const struct scheduler *scheduler,
                     void (*visit)(void *context, const int at[AXES], int32_t value),
                     void *context);

/* Reads this rank's counters. */
void scheduler_counts(const struct scheduler *scheduler, uint64_t counts[SCHEDULER_COUNTS]);

/* A tile costs this much memory even while it sleeps. */
enum { SLEEPING_TILE_BYTES = 64 };

#endif
