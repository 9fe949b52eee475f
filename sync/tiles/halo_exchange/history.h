/*
 * One face over time, as a list of its changes. Each holds until the next, and the newest holds for
 * ever: that is the optimist's guess. Sender and receiver keep the same history, so the sender
 * knows what the receiver believes.
 *
 * A change at some level replaces all changes from that level on, which cancels them with no
 * anti-message. A change that the tile has left behind is a fossil. The list still leads to it, but
 * only for levels that GVT has not passed.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_HISTORY_H
#define SYNC_TILES_HALO_EXCHANGE_HISTORY_H

#include "sync/tiles/halo_exchange/halo.h"

struct history {
    struct face *newest;
    struct face *oldest_kept; /* those before it are retired */
};

/* NULL before the first change. */
static inline const struct face *history_at(const struct history *history, int level)
{
    const struct face *face = history->newest;
    while (face && face->level > level)
        face = face->older;
    return face;
}

/* Takes over `face`, which came from `fossils`. */
void history_change(struct history *history, struct fossils *fossils, struct face *face);

/*
 * Retires what only steps before `step` needed, where a step looks back `lag` levels. What was
 * replaced at or before the level `settled` needs no wait for GVT.
 */
void history_pass(struct history *history, struct fossils *fossils, int step, int lag, int settled);

void history_free(struct history *history);

#endif
