/* Tests the history of a halo: lookups, cancellation by a change, and retirement of old halos. */
#include "sync/tiles/halo_exchange/history.h"

#include <criterion/criterion.h>

static struct fossils fossils;
static struct history history;

static void change_at(int level)
{
    if (!fossils.pool)
        fossils.pool = pool_create(POOL_ANY_NODE);
    struct halo *halo = fossils_alloc(&fossils, sizeof *halo, 0);
    halo->level = level;
    history_change(&history, &fossils, halo);
}

Test(history, a_halo_holds_until_the_next_and_a_change_cancels_all_later_ones)
{
    for (int level = 2; level <= 14; level += 4)
        change_at(level);
    cr_assert_null(history_at(&history, 1, 0));
    cr_assert_eq(history_at(&history, 9, 0)->level, 6);
    cr_assert_eq(history_at(&history, 1000, 0)->level, 14);
    change_at(7);
    cr_assert_eq(history_at(&history, 6, 0)->level, 6);
    cr_assert_eq(history_at(&history, 1000, 0)->level, 7);
    cr_assert_eq(fossils_waiting(&fossils, 7), 2 * sizeof(struct halo));
    cr_assert_eq(fossils_waiting(&fossils, 8), 0);
}

Test(history, what_a_tile_has_passed_stays_in_reach_until_gvt_has_too)
{
    for (int level = 0; level <= 3; level++)
        change_at(level);
    history_retire(&history, &fossils, 3, 1);
    cr_assert_eq(fossils_waiting(&fossils, 2), 2 * sizeof(struct halo));
    change_at(2); /* a straggler among those that are retired */
    cr_assert_eq(history_at(&history, 1, 0)->level, 1);
    cr_assert_eq(history_at(&history, 3, 0), history.oldest_kept);
    cr_assert_eq(fossils_waiting(&fossils, 2), 3 * sizeof(struct halo));
}
