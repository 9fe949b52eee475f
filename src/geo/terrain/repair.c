/*
 * Voids are filled in two passes. A breadth-first search from the data gives each void the nearest
 * height, and Gauss-Seidel sweeps of Laplace's equation then smooth out the steps.
 */
#include "src/geo/terrain/repair.h"

#include "src/util/memory.h"

#include <stdlib.h>

enum { SMOOTHING_SWEEPS = 50 };

struct neighbours {
    int count;
    size_t nodes[4];
};

static struct neighbours neighbours_of(const struct dem *dem, size_t node)
{
    const size_t width = (size_t)dem->size[0], column = node % width;
    struct neighbours around = {0};
    if (column > 0)
        around.nodes[around.count++] = node - 1;
    if (column + 1 < width)
        around.nodes[around.count++] = node + 1;
    if (node >= width)
        around.nodes[around.count++] = node - width;
    if (node + width < dem_nodes(dem))
        around.nodes[around.count++] = node + width;
    return around;
}

static void smooth(struct dem *dem, size_t node)
{
    struct neighbours around = neighbours_of(dem, node);
    double sum_m = 0;
    for (int i = 0; i < around.count; i++)
        sum_m += dem->heights_m[around.nodes[i]];
    dem->heights_m[node] = (float)(sum_m / around.count);
}

bool dem_fill_voids(struct dem *dem, double trusted_m)
{
    const size_t nodes = dem_nodes(dem);
    size_t *queue = allocate(nodes, sizeof *queue), end = 0;
    int *depth = allocate(nodes, sizeof *depth);
    for (size_t node = 0; node < nodes; node++)
        if (!(dem->flags[node] & DEM_FILLED))
            queue[end++] = node;
    const size_t known = end;

    for (size_t next = 0; next < end && end < nodes; next++) {
        struct neighbours around = neighbours_of(dem, queue[next]);
        for (int i = 0; i < around.count; i++) {
            size_t node = around.nodes[i];
            if (!(dem->flags[node] & DEM_FILLED) || depth[node] > 0)
                continue;
            depth[node] = depth[queue[next]] + 1;
            dem->heights_m[node] = dem->heights_m[queue[next]];
            if (dem->flags[node] & DEM_OUTSIDE || depth[node] * dem->spacing_m > trusted_m)
                dem->flags[node] |= DEM_UNKNOWN;
            queue[end++] = node;
        }
    }
    for (int sweep = 0; sweep < SMOOTHING_SWEEPS; sweep++)
        for (size_t i = known; i < end; i++)
            smooth(dem, queue[i]);
    free(queue);
    free(depth);
    return known > 0;
}

size_t dem_spread(const struct dem *dem, uint8_t *marks, uint8_t from, uint8_t to, size_t *queue,
                  size_t count, int steps)
{
    for (size_t next = 0; next < count && steps > 0; steps--) {
        for (const size_t end = count; next < end; next++) {
            const struct neighbours around = neighbours_of(dem, queue[next]);
            for (int i = 0; i < around.count; i++) {
                if (marks[around.nodes[i]] != from)
                    continue;
                marks[around.nodes[i]] = to;
                queue[count++] = around.nodes[i];
            }
        }
    }
    return count;
}

void dem_flood(struct dem *dem, double level_m)
{
    for (size_t node = 0; node < dem_nodes(dem); node++) {
        if (dem->heights_m[node] > (float)level_m)
            continue;
        dem->heights_m[node] = (float)level_m;
        dem->flags[node] |= DEM_SEA;
    }
}

void dem_mark_zero_as_sea(struct dem *dem)
{
    for (size_t node = 0; node < dem_nodes(dem); node++)
        if (dem->heights_m[node] == 0)
            dem->flags[node] |= DEM_SEA;
}
