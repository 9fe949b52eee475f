#include "src/terrain/repair.h"

#include "src/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { SMOOTHING_SWEEPS = 50 };

struct neighbours {
    int count;
    size_t nodes[4];
};

static struct neighbours neighbours_of(const struct relief *relief, size_t node)
{
    const size_t width = (size_t)relief->size[0], column = node % width;
    struct neighbours around = {0};
    if (column > 0)
        around.nodes[around.count++] = node - 1;
    if (column + 1 < width)
        around.nodes[around.count++] = node + 1;
    if (node >= width)
        around.nodes[around.count++] = node - width;
    if (node + width < relief_nodes(relief))
        around.nodes[around.count++] = node + width;
    return around;
}

static void smooth(struct relief *relief, size_t node)
{
    struct neighbours around = neighbours_of(relief, node);
    double sum_m = 0;
    for (int i = 0; i < around.count; i++)
        sum_m += relief->heights_m[around.nodes[i]];
    relief->heights_m[node] = (float)(sum_m / around.count);
}

/* A flood from the data gives each void its nearest height. Relaxation then takes the steps out. */
bool relief_fill_voids(struct relief *relief, double trusted_m)
{
    const size_t nodes = relief_nodes(relief);
    size_t *queue = allocate(nodes, sizeof *queue), end = 0;
    int *depth = allocate(nodes, sizeof *depth);
    for (size_t node = 0; node < nodes; node++)
        if (!(relief->flags[node] & RELIEF_FILLED))
            queue[end++] = node;
    const size_t known = end;

    for (size_t next = 0; next < end; next++) {
        struct neighbours around = neighbours_of(relief, queue[next]);
        for (int i = 0; i < around.count; i++) {
            size_t node = around.nodes[i];
            if (!(relief->flags[node] & RELIEF_FILLED) || depth[node] > 0)
                continue;
            depth[node] = depth[queue[next]] + 1;
            relief->heights_m[node] = relief->heights_m[queue[next]];
            if (relief->flags[node] & RELIEF_OUTSIDE || depth[node] * relief->spacing_m > trusted_m)
                relief->flags[node] |= RELIEF_UNKNOWN;
            queue[end++] = node;
        }
    }
    for (int sweep = 0; sweep < SMOOTHING_SWEEPS; sweep++)
        for (size_t i = known; i < end; i++)
            smooth(relief, queue[i]);
    free(queue);
    free(depth);
    return known > 0;
}

void relief_flood(struct relief *relief, double level_m)
{
    for (size_t node = 0; node < relief_nodes(relief); node++) {
        if (relief->heights_m[node] > (float)level_m)
            continue;
        relief->heights_m[node] = (float)level_m;
        relief->flags[node] |= RELIEF_SEA;
    }
}

void relief_mark_zero_as_sea(struct relief *relief)
{
    for (size_t node = 0; node < relief_nodes(relief); node++)
        if (relief->heights_m[node] == 0)
            relief->flags[node] |= RELIEF_SEA;
}
