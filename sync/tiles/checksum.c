/*
 * The checksum is a wrapping sum of every value times odd keys that depend on its position. A sum
 * does not depend on the order of its terms, and a sleeping tile counts like a tile of zeros.
 */
#include "sync/tiles/checksum.h"

#include "base/numbers.h"

static uint64_t column_sum(const int32_t *chunk, ptrdiff_t stride, int bottom, int height)
{
    uint64_t sums[CHUNK_CELLS] = {0}, sum = 0;
    for (int z = bottom; z < bottom + height; z += CHUNK_CELLS, chunk += stride) {
        const uint32_t key = ((uint32_t)z + 1) * 0x9e3779b1U;
        for (int lane = 0; lane < CHUNK_CELLS; lane++)
            sums[lane] += (uint64_t)(uint32_t)chunk[lane] * key;
    }
    for (int lane = 0; lane < CHUNK_CELLS; lane++)
        sum += sums[lane] * (scramble((uint64_t)lane) | 1);
    return sum;
}

static uint64_t tile_checksum(const struct block *block, const struct tile *tile, int step)
{
    const int *footprint = block->layout.tile_size;
    const ptrdiff_t stride = cell_offset(footprint, 0, 0, CHUNK_CELLS);
    const struct box cells = block_tile_cells(block, tile);
    uint64_t sum = 0;
    for (int age = 0; age < 2; age++) {
        for (int x = 0; x < tile->size[X]; x++) {
            for (int y = 0; y < tile->size[Y]; y++) {
                uint64_t column =
                    (uint64_t)(cells.from[X] + x) << 32 | (uint64_t)(cells.from[Y] + y);
                const int32_t *chunk =
                    tile_level(tile, step + age) + cell_offset(footprint, x, y, 0);
                sum += (scramble(2 * column + age) | 1) *
                       column_sum(chunk, stride, cells.from[Z], tile->size[Z]);
            }
        }
    }
    return sum;
}

uint64_t checksum_block(const struct block *block, int step, int threads)
{
    const int32_t end = block->stack_start[block_stacks(block)];
    uint64_t sum = 0;
#pragma omp parallel for num_threads(threads) reduction(+ : sum)
    for (int32_t i = TILE_ABSENT + 1; i < end; i++)
        if (block->tiles[i].state & awake_flag(step) && !block->tiles[i].is_ghost)
            sum += tile_checksum(block, &block->tiles[i], step);
    return sum;
}
