/*
 * The history of one halo, as a list of its changes. Each change holds until the next, and the
 * newest holds for ever, which is an optimistic rank's prediction. Sender and receiver keep the
 * same history, so the sender knows what the receiver believes.
 *
 * A change at some time level replaces all changes from that level on, which cancels them without
 * an anti-message. A change that the tile has left behind is retired to fossil collection. The list
 * still points to it, but that pointer is followed only for levels that GVT has not passed.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_HISTORY_H
#define SYNC_TILES_HALO_EXCHANGE_HISTORY_H

#include "sync/tiles/halo_exchange/halo.h"

#include <assert.h>

struct history {
    struct halo *newest;
    struct halo *oldest_kept; /* the halos before this one are retired */
    int lag;                  /* how many time levels a step looks back in this history */
};

/* Returns the halo at `level`, or NULL before the first change. Only an assertion uses `gvt`. */
static inline const struct halo *history_at(const struct history *history, int level, int gvt)
{
    (void)gvt;
    const struct halo *halo = history->newest;
    for (; halo && halo->level > level; halo = halo->older)
        assert(!halo->older || halo->level + history->lag >= gvt); /* It cannot be collected yet. */
    return halo;
}

/*
 * Adds a change, and cancels all from its level on. It takes ownership of `halo`, from `fossils`.
 */
void history_change(struct history *history, struct fossils *fossils, struct halo *halo);

/*
 * Retires the halos that only steps before `step` needed. One that was replaced at or before the
 * level `final_through` is freed at once, since no rollback can need it.
 */
void history_retire(struct history *history, struct fossils *fossils, int step, int final_through);

void history_free(struct history *history);

#endif
