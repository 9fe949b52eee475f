/* Tests the balancing of a ring of strips, on one worked example and on random loads. */
#include "base/numbers.h"
#include "sync/balance/ring.h"

#include <criterion/criterion.h>

Test(ring, the_heavy_chain_sheds_through_both_ends)
{
    uint64_t loads[40];
    for (int i = 0; i < 40; i++)
        loads[i] = i >= 10 && i < 30 ? 300 : 100;
    struct ring ring = {4, 40, 0, (int[]){10, 10, 10, 10}};
    cr_expect_eq(ring_balance(&ring, loads, 0.1), 6);
    cr_expect_arr_eq(ring.widths, ((int[]){13, 7, 7, 13}), 4 * sizeof(int));
    cr_expect_eq(ring_balance(&ring, loads, 0.1), 0, "within the tolerance, nothing moves");
}

Test(ring, any_loads_leave_whole_strips_and_come_to_rest)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        uint64_t loads[30], bits = seed;
        int widths[7];
        struct ring ring = {2 + (int)(seed % 6), 1 + (int)(scramble(seed) % 30), 0, widths};
        for (int i = 0; i < ring.columns; i++)
            loads[i] = (bits = scramble(bits)) % 4 ? bits >> 58 : bits >> 54;
        for (int k = 0; k < ring.strips; k++)
            widths[k] = share_start(ring.columns, ring.strips, k + 1) -
                        share_start(ring.columns, ring.strips, k);
        for (int turns = 0; ring_balance(&ring, loads, 0.05) > 0; turns++) {
            int columns = 0;
            for (int k = 0; k < ring.strips; columns += widths[k++])
                cr_assert_geq(widths[k], ring.columns >= ring.strips, "seed %lu", seed);
            cr_assert(columns == ring.columns && ring.first >= 0 && ring.first < ring.columns &&
                          turns < 100,
                      "seed %lu", seed);
        }
    }
}
