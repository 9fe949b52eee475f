#include "sync/tiles/halo_exchange/history.h"

/* Cancelled faces wait for GVT too, because reversing the steps that used them needs them. */
void history_change(struct history *history, struct fossils *fossils, struct face *face)
{
    struct face *top = history->newest;
    while (top && top->level >= face->level) {
        struct face *cancelled = top;
        top = top->older;
        if (history->oldest_kept)
            fossils_retire(fossils, &cancelled->fossil, face->level);
        if (cancelled == history->oldest_kept)
            history->oldest_kept = NULL;
    }
    face->older = top;
    face->newer = NULL;
    if (top && history->oldest_kept)
        top->newer = face;
    else
        history->oldest_kept = face;
    history->newest = face;
}

void history_pass(struct history *history, struct fossils *fossils, int step, int lag, int settled)
{
    struct face *face = history->oldest_kept;
    while (face && face->newer && face->newer->level + lag <= step) {
        struct face *passed = face;
        face = face->newer;
        if (face->level <= settled)
            fossils_free(fossils, &passed->fossil);
        else
            fossils_retire(fossils, &passed->fossil, face->level + lag);
    }
    history->oldest_kept = face;
}

void history_free(struct history *history)
{
    while (history->oldest_kept) {
        struct face *face = history->oldest_kept;
        history->oldest_kept = face->newer;
        pool_free(face, face->fossil.bytes);
    }
}
