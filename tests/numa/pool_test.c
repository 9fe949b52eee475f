/*
 * Tests the pool allocator: alignment, reuse and zeroing, growth past one arena, and the return of
 * a block to its own pool.
 */
#include "numa/pool.h"

#include <criterion/criterion.h>
#include <stdint.h>
#include <string.h>

Test(pool, a_freed_block_is_reused_and_zeroed)
{
    struct pool *pool = pool_create(POOL_ANY_NODE);
    char *first = pool_alloc(pool, 1000), *second = pool_alloc(pool, 1000);
    cr_assert_eq((uintptr_t)first % 64, 0);
    cr_assert_geq(second - first, 1000);
    memset(first, 7, 1000);
    pool_free(first, 1000);
    cr_assert_neq(pool_alloc(pool, 5000), first);
    cr_assert_eq(pool_alloc(pool, 1000), first);
    cr_assert_arr_eq(first, (char[1000]){0}, 1000);
    pool_destroy(pool);
}

Test(pool, grows_past_one_arena_and_refuses_giant_blocks)
{
    struct pool *pool = pool_create(POOL_ANY_NODE);
    for (int i = 0; i < 100; i++) {
        char *block = pool_alloc(pool, 1 << 20);
        cr_assert_eq(block[(1 << 20) - 1], 0);
        block[(1 << 20) - 1] = 1;
    }
    cr_assert_null(pool_alloc(pool, 1 << 30));
    pool_destroy(pool);
}

Test(pool, a_block_returns_to_its_own_pool_even_on_a_node_that_is_refused)
{
    struct pool *near = pool_create(0), *far = pool_create(63);
    char *block = pool_alloc(far, 640);
    pool_free(block, 640);
    cr_assert_neq(pool_alloc(near, 640), block);
    cr_assert_eq(pool_alloc(far, 640), block);
    pool_destroy(near);
    pool_destroy(far);
}
