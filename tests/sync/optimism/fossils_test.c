/* Tests that fossil collection reuses a block exactly when GVT has passed it, and bounds memory. */
#include "sync/optimism/fossils.h"

#include <criterion/criterion.h>

static struct fossils fossils;

static void start(void)
{
    fossils.pool = pool_create(POOL_ANY_NODE);
}

static void end(void)
{
    fossils_clear(&fossils);
    cr_assert_eq(fossils.waiting_bytes, 0);
    pool_destroy(fossils.pool);
}

TestSuite(fossils, .init = start, .fini = end);

static struct fossil *retired_at(int64_t stamp, int64_t gvt)
{
    struct fossil *fossil = fossils_alloc(&fossils, 200, gvt);
    fossils_retire(&fossils, fossil, stamp);
    return fossil;
}

Test(fossils, a_block_is_reused_once_gvt_is_beyond_it_and_no_sooner)
{
    struct fossil *fossil = retired_at(5, 0);
    cr_assert_neq(fossils_alloc(&fossils, 200, 5), fossil);
    cr_assert_eq(fossils_alloc(&fossils, 200, 6), fossil);
    cr_assert_eq(fossils.reused, 1);
}

Test(fossils, a_late_stamp_holds_up_no_early_one_even_a_lap_of_the_ring_away)
{
    retired_at(7 + FOSSIL_LISTS, 0);
    retired_at(300, 0);
    retired_at(7, 0);
    cr_assert_eq(fossils_waiting(&fossils, 8), 400);
    cr_assert_eq(fossils_waiting(&fossils, 7 + FOSSIL_LISTS), 200);
    cr_assert_eq(fossils_waiting(&fossils, 100000), 0);
}

Test(fossils, a_payload_returns_to_its_pool_with_its_carrier)
{
    struct fossil *carrier = fossils_alloc(&fossils, sizeof *carrier, 0);
    void *payload = carrier->payload = pool_alloc(fossils.pool, 5000);
    carrier->payload_bytes = 5000;
    fossils_retire(&fossils, carrier, 3);
    cr_assert_gt(fossils_waiting(&fossils, 3), 5000);
    cr_assert_neq(pool_alloc(fossils.pool, 5000), payload);
    cr_assert_eq(fossils_waiting(&fossils, 4), 0);
    cr_assert_eq(pool_alloc(fossils.pool, 5000), payload);
}

Test(fossils, memory_follows_the_lag_of_gvt_and_not_the_length_of_the_run)
{
    for (int step = 0; step < 100000; step++)
        retired_at(step, step - 9);
    cr_assert_eq(fossils.peak_waiting_bytes, 2000);
    cr_assert_eq(fossils.reused, 100000 - 10);
}
