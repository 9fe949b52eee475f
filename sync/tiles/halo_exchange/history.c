/*
 * The list is linked in both directions. Lookups start from the newest halo, and retirement starts
 * from the oldest that is kept. The links of a retired halo are never written again.
 */
#include "sync/tiles/halo_exchange/history.h"

/* Cancelled halos wait for GVT too, because reversing the steps that used them needs them. */
void history_change(struct history *history, struct fossils *fossils, struct halo *halo)
{
    struct halo *top = history->newest;
    while (top && top->level >= halo->level) {
        struct halo *cancelled = top;
        top = top->older;
        if (history->oldest_kept)
            fossils_retire(fossils, &cancelled->fossil, halo->level);
        if (cancelled == history->oldest_kept)
            history->oldest_kept = NULL;
    }
    halo->older = top;
    halo->newer = NULL;
    if (top && history->oldest_kept)
        top->newer = halo;
    else
        history->oldest_kept = halo;
    history->newest = halo;
}

void history_retire(struct history *history, struct fossils *fossils, int step, int final_through)
{
    struct halo *halo = history->oldest_kept;
    while (halo && halo->newer && halo->newer->level + history->lag <= step) {
        struct halo *passed = halo;
        halo = halo->newer;
        if (halo->level <= final_through) {
            fossils_free(fossils, &passed->fossil);
            halo->older = NULL;
        } else {
            fossils_retire(fossils, &passed->fossil, halo->level + history->lag);
        }
    }
    history->oldest_kept = halo;
}

void history_free(struct history *history)
{
    while (history->oldest_kept) {
        struct halo *halo = history->oldest_kept;
        history->oldest_kept = halo->newer;
        pool_free(halo, halo->fossil.bytes);
    }
}
