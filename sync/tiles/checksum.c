/*
 * The checksum of the field: a wrapping sum of every value times odd keys of its place. Being a
 * sum, it is the same however the grid is cut, and a sleeping tile counts like a tile of zeros.
 */
#include "sync/tiles/block.h"

#include "base/numbers.h"

static uint64_t row_sum(const int32_t *row, int bottom, int height)
{
    uint64_t sum = 0;
    uint32_t key = (2 * (uint32_t)bottom + 1) * 0x9e3779b1U;
    for (int z = 0; z < height; z++, key += 2 * 0x9e3779b1U)
        sum += (uint64_t)(uint32_t)row[z] * key;
    return sum;
}

static uint64_t tile_checksum(const struct block *block, const struct tile *tile, int step)
{
    struct box cells = block_tile_cells(block, tile);
    uint64_t sum = 0;
    for (int age = 0; age < 2; age++) {
        const int32_t *row = tile_level(tile, step + age);
        for (uint64_t x = cells.from[X]; x < (uint64_t)cells.to[X]; x++) {
            for (uint64_t y = cells.from[Y]; y < (uint64_t)cells.to[Y]; y++) {
                uint64_t key = scramble(x << 32 | y << 1 | (uint64_t)age) | 1;
                sum += key * row_sum(row, cells.from[Z], tile->size[Z]);
                row += tile->row_stride;
            }
        }
    }
    return sum;
}

uint64_t block_checksum(const struct block *block, int step, int threads)
{
    const int32_t end = block->stack_start[block_stacks(block)];
    uint64_t sum = 0;
#pragma omp parallel for num_threads(threads) reduction(+ : sum)
    for (int32_t i = TILE_ABSENT + 1; i < end; i++)
        if (block->tiles[i].state & awake_flag(step))
            sum += tile_checksum(block, &block->tiles[i], step);
    return sum;
}
