/*
 * The step in the three stages of Seal and Perumalla (2009), section 3: scatter at the nodes,
 * connect across the links, and sum the voltages. The reverse step runs the same stages in another
 * order.
 */
#include "kernels/links.h"

#include <assert.h>
#include <stdlib.h>

bool links_init(struct links *links, const int size[AXES])
{
    *links = (struct links){.nodes.to = {size[X], size[Y], size[Z]}};
    size_t count = (size_t)box_volume(&links->nodes);
    links->impedance = calloc(count, sizeof *links->impedance);
    links->voltage = calloc(count, sizeof *links->voltage);
    links->partial = calloc(count, sizeof *links->partial);
    if (!links->impedance || !links->voltage || !links->partial) {
        links_free(links);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        links->impedance[i] = 1;
    return true;
}

void links_free(struct links *links)
{
    free(links->impedance);
    free(links->voltage);
    free(links->partial);
    *links = (struct links){0};
}

int64_t links_neighbour(const struct links *links, int64_t node, int side)
{
    assert(side >= 0 && side < SIDES);
    int at[AXES];
    box_position(&links->nodes, node, at);
    int axis = side / 2, length = links->nodes.to[axis];
    at[axis] = (at[axis] + (side & 1 ? 1 : length - 1)) % length;
    return box_index(&links->nodes, at);
}

/* Equation 5 is y_ij = V_i / 3 - x_ij. Given V, it is its own inverse. */
static void scatter(struct links *links)
{
    for (int64_t i = 0; i < box_volume(&links->nodes); i++)
        for (int side = 0; side < SIDES; side++)
            links->partial[i][side] = links->voltage[i] / 3 - links->partial[i][side];
}

/* Equation 6 is x_ij = R_ij y_ij + T_ji y_ji. By equation 12, it is its own inverse. */
static void connect_links(struct links *links)
{
    for (int64_t i = 0; i < box_volume(&links->nodes); i++) {
        for (int side = X_HIGH; side < SIDES; side += 2) {
            int64_t j = links_neighbour(links, i, side);
            double z_i = links->impedance[i], z_j = links->impedance[j];
            double reflection = (z_j - z_i) / (z_j + z_i);
            double y_ij = links->partial[i][side], y_ji = links->partial[j][side ^ 1];
            links->partial[i][side] = reflection * y_ij + (1 - reflection) * y_ji;
            links->partial[j][side ^ 1] = -reflection * y_ji + (1 + reflection) * y_ij;
        }
    }
}

/* Sums each node's partial voltages: equation 2 going forward, and equation 15 going backward. */
static void gather(struct links *links)
{
    for (int64_t i = 0; i < box_volume(&links->nodes); i++) {
        links->voltage[i] = 0;
        for (int side = 0; side < SIDES; side++)
            links->voltage[i] += links->partial[i][side];
    }
}

void links_forward(struct links *links)
{
    scatter(links);
    connect_links(links);
    gather(links);
}

void links_reverse(struct links *links)
{
    connect_links(links);
    gather(links);
    scatter(links);
}
