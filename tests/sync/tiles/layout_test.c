/* Tests the division of a grid into tiles and blocks, and the splitting of a row of loads. */
#include "sync/balance/split.h"
#include "sync/tiles/decomposition.h"

#include <criterion/criterion.h>

static void choose_ranks(struct layout *layout, int ranks)
{
    decomposition_choose_layout(layout, ranks, (struct overlap){0}, false);
}

static void check_partition(const struct partition *partition, int ranks)
{
    const struct layout *layout = &partition->layout;
    const struct box grid = {.to = {layout->cells[X], layout->cells[Y], layout->cells[Z]}};
    cr_assert_eq(layout->ranks[X] * layout->ranks[Y] * layout->ranks[Z], ranks);
    int64_t covered = 0;
    for (int rank = 0; rank < ranks; rank++) {
        const struct box block = partition_block(partition, rank),
                         cells = layout_cells(layout, &block);
        covered += box_volume(&cells);
        for (int64_t i = 0; i < box_volume(&block); i++) {
            int at[AXES];
            box_position(&block, i, at);
            cr_assert_eq(partition_owner(partition, at), rank);
        }
    }
    cr_assert_eq(covered, box_volume(&grid));
}

Test(layout, any_rank_count_covers_any_grid_once)
{
    for (int ranks = 1; ranks <= 30; ranks++) {
        for (int size = 1; size < 60; size += 13) {
            struct layout layout = {.cells = {size, 2 * size + 1, 40}, .tile_size = {4, 4, 16}};
            choose_ranks(&layout, ranks);
            struct partition partition;
            cr_assert(partition_init(&partition, &layout));
            check_partition(&partition, ranks);
            const struct box even = layout_block(&layout, ranks / 2);
            const struct box first = partition_block(&partition, ranks / 2);
            cr_assert_arr_eq(&even, &first, sizeof even);
            partition_free(&partition);
        }
    }
}

Test(layout, slabs_have_bounds_of_their_own_and_may_be_empty)
{
    struct layout layout = {.cells = {40, 40, 32}, .tile_size = {4, 4, 16}, .ranks = {3, 2, 2}};
    struct partition partition;
    cr_assert(partition_init(&partition, &layout));
    partition.bounds[1] = partition.bounds[2] = 2;
    partition_y_bounds(&partition, 0)[1] = 9;
    partition_y_bounds(&partition, 2)[1] = 0;
    check_partition(&partition, 12);
    partition_free(&partition);
}

Test(split, follows_the_load)
{
    int bounds[4];
    cr_assert_eq(split_by_load((uint64_t[]){5, 5, 4, 6, 10, 0, 0, 0, 0}, 9, 3, bounds), 10);
    cr_assert_arr_eq(bounds, ((int[]){0, 2, 4, 9}), sizeof bounds);
    cr_assert_eq(split_by_load((uint64_t[9]){0}, 9, 3, bounds), 0);
    cr_assert_arr_eq(bounds, ((int[]){0, 3, 6, 9}), sizeof bounds);
    cr_assert(split_pays_off(100, 80));
    cr_assert_not(split_pays_off(100, 95));
}

Test(layout, the_split_follows_the_long_axis_and_spares_z)
{
    struct layout thin = {.cells = {1200, 72, 64}, .tile_size = {4, 4, 64}};
    choose_ranks(&thin, 4);
    cr_assert_eq(thin.ranks[X], 4);
    struct layout cube = {.cells = {512, 512, 512}, .tile_size = {4, 4, 256}};
    choose_ranks(&cube, 16);
    cr_assert_arr_eq(cube.ranks, ((int[]){4, 4, 1}), sizeof cube.ranks);
}

Test(layout, many_ranks_split_a_small_grid_in_three_dimensions)
{
    struct layout layout = {{130, 130, 130}, {4, 4, 144}, .periodic = true};
    decomposition_choose_layout(&layout, 4096, (struct overlap){0}, true);
    int working = 0;
    for (int rank = 0; rank < 4096; rank++) {
        const struct box block = layout_block(&layout, rank);
        working += box_volume(&block) > 0;
    }
    cr_assert_gt(layout.ranks[Z], 1);
    cr_assert_eq(working, 4096);
}

Test(layout, the_halo_depth_follows_the_latency_and_the_size_of_the_block)
{
    const struct layout small = {{64, 64, 64}, {4, 4, 64}, {2, 1, 1}, true};
    const struct layout large = {{512, 512, 512}, {4, 4, 256}, {2, 1, 1}, true};
    const struct transport_speed fast = {1e-6, 1e-6, 1e-10, 1}, slow = {1e-3, 1e-6, 1e-10, 1};
    cr_expect_eq(decomposition_choose_depth(&small, false, &fast), 1);
    cr_expect_geq(decomposition_choose_depth(&small, false, &slow), 8);
    cr_expect_eq(decomposition_choose_depth(&small, true, &slow), 8);
    cr_expect_eq(decomposition_choose_depth(&large, false, &slow), 1);
}

Test(layout, dealt_squares_belong_to_one_rank_each_and_in_turn)
{
    const struct layout layout = {{90, 70, 32}, {4, 4, 16}, .ranks = {3, 2, 2}};
    const struct box tiles = layout_tiles(&layout);
    struct partition partition;
    cr_assert(partition_init(&partition, &layout));
    partition.dealt_stacks = 2;
    for (int64_t i = 0; i < box_volume(&tiles) * 12; i++) {
        int at[AXES];
        box_position(&tiles, i / 12, at);
        bool owns = true;
        for (int axis = 0; axis < AXES; axis++)
            owns &= partition_owns_along(&partition, (int)(i % 12), axis, at[axis]);
        cr_assert_eq(owns, partition_owner(&partition, at) == i % 12);
    }
    cr_assert_eq(partition_owner(&partition, (int[]){7, 5, 0}), 0);
    cr_assert_eq(partition_owner(&partition, (int[]){8, 6, 1}), (1 * 2 + 1) * 2 + 1);
    partition_free(&partition);
}

Test(layout, neighbours_wrap_only_when_periodic)
{
    struct layout layout = {.cells = {10, 4, 16}, .tile_size = {4, 4, 16}};
    int neighbour[AXES];
    cr_assert_not(layout_neighbour(&layout, (int[]){0, 0, 0}, X_LOW, neighbour));
    layout.periodic = true;
    cr_assert(layout_neighbour(&layout, (int[]){0, 0, 0}, X_LOW, neighbour));
    cr_assert_eq(neighbour[X], 2);
}
