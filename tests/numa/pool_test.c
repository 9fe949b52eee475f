#include "numa/pool.h"

#include <criterion/criterion.h>
#include <stdint.h>
#include <string.h>

Test(pool, a_block_given_back_is_reused_and_zeroed)
{
    struct pool *pool = pool_create();
    char *first = pool_take(pool, 1000), *second = pool_take(pool, 1000);
    cr_assert_eq((uintptr_t)first % 64, 0);
    cr_assert_geq(second - first, 1000);
    memset(first, 7, 1000);
    pool_give(pool, first, 1000);
    cr_assert_neq(pool_take(pool, 5000), first);
    cr_assert_eq(pool_take(pool, 1000), first);
    cr_assert_arr_eq(first, (char[1000]){0}, 1000);
    pool_destroy(pool);
}

Test(pool, grows_past_one_arena_and_refuses_giant_blocks)
{
    struct pool *pool = pool_create();
    for (int i = 0; i < 100; i++) {
        char *block = pool_take(pool, 1 << 20);
        cr_assert_eq(block[(1 << 20) - 1], 0);
        block[(1 << 20) - 1] = 1;
    }
    cr_assert_null(pool_take(pool, 1 << 30));
    pool_destroy(pool);
}
