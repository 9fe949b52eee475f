#include "sync/tiles/layout.h"

#include <criterion/criterion.h>

static void check_partition(const struct layout *layout, int ranks)
{
    const struct box grid = {.to = {layout->cells[X], layout->cells[Y], layout->cells[Z]}};
    cr_assert_eq(layout->ranks[X] * layout->ranks[Y] * layout->ranks[Z], ranks);
    int64_t covered = 0;
    for (int rank = 0; rank < ranks; rank++) {
        const struct box block = layout_block(layout, rank), cells = layout_cells(layout, &block);
        covered += box_volume(&cells);
        for (int64_t i = 0; i < box_volume(&block); i++) {
            int at[AXES];
            box_position(&block, i, at);
            cr_assert_eq(layout_owner(layout, at), rank);
        }
    }
    cr_assert_eq(covered, box_volume(&grid));
}

Test(layout, any_rank_count_covers_any_grid_once)
{
    for (int ranks = 1; ranks <= 30; ranks++) {
        for (int size = 1; size < 60; size += 13) {
            struct layout layout = {.cells = {size, 2 * size + 1, 40}, .tile_size = {4, 4, 16}};
            layout_choose_ranks(&layout, ranks);
            check_partition(&layout, ranks);
        }
    }
}

Test(layout, cuts_go_across_the_long_axis_and_spare_z)
{
    struct layout thin = {.cells = {1200, 72, 64}, .tile_size = {4, 4, 64}};
    layout_choose_ranks(&thin, 4);
    cr_assert_eq(thin.ranks[X], 4);
    struct layout cube = {.cells = {512, 512, 512}, .tile_size = {4, 4, 256}};
    layout_choose_ranks(&cube, 16);
    cr_assert_arr_eq(cube.ranks, ((int[]){4, 4, 1}), sizeof cube.ranks);
}

Test(layout, neighbours_wrap_only_when_periodic)
{
    struct layout layout = {.cells = {10, 4, 16}, .tile_size = {4, 4, 16}};
    int beside[AXES];
    cr_assert_not(layout_neighbour(&layout, (int[]){0, 0, 0}, X_LOW, beside));
    layout.periodic = true;
    cr_assert(layout_neighbour(&layout, (int[]){0, 0, 0}, X_LOW, beside));
    cr_assert_eq(beside[X], 2);
}
