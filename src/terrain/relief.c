#include "src/terrain/relief.h"

#include "base/numbers.h"
#include "src/support/memory.h"

#include <math.h>
#include <stdlib.h>

/* Nodes beyond the area, so that the cubic has all its neighbours at the area's edge. */
enum { BORDER_NODES = 2 };

struct relief relief_make(const struct rectangle *area, double spacing_m)
{
    struct relief relief = {.spacing_m = spacing_m};
    for (int axis = 0; axis < 2; axis++) {
        relief.origin_m[axis] = area->from[axis] - BORDER_NODES * spacing_m;
        relief.size[axis] =
            (int)ceil((area->to[axis] - area->from[axis]) / spacing_m) + 1 + 2 * BORDER_NODES;
    }
    relief.heights_m = allocate(relief_nodes(&relief), sizeof *relief.heights_m);
    relief.flags = allocate(relief_nodes(&relief), sizeof *relief.flags);
    return relief;
}

struct relief relief_make_row(double from_m, double to_m, double spacing_m)
{
    struct relief relief = relief_make(&(struct rectangle){{from_m, 0}, {to_m, 0}}, spacing_m);
    relief.size[1] = 1;
    return relief;
}

struct relief relief_flat(double height_m)
{
    struct relief relief = relief_make(&(struct rectangle){0}, 1);
    for (size_t i = 0; i < relief_nodes(&relief); i++)
        relief.heights_m[i] = (float)height_m;
    return relief;
}

void relief_free(struct relief *relief)
{
    free(relief->heights_m);
    free(relief->flags);
}

void cubic_weights(double fraction, double weights[4])
{
    const double t = fraction, u = 1 - fraction;
    weights[0] = -0.5 * t * u * u;
    weights[1] = u + t * u * (1 - 1.5 * t);
    weights[2] = t + t * u * (1 - 1.5 * u);
    weights[3] = -0.5 * t * t * u;
}

static double node_position(const struct relief *relief, int axis, double metres)
{
    double position = (metres - relief->origin_m[axis]) / relief->spacing_m;
    return position > 0 ? (position < relief->size[axis] - 1 ? position : relief->size[axis] - 1)
                        : 0;
}

double relief_height(const struct relief *relief, double x_m, double y_m)
{
    const double x = node_position(relief, 0, x_m), y = node_position(relief, 1, y_m);
    double along_x[4], along_y[4];
    cubic_weights(x - floor(x), along_x);
    cubic_weights(y - floor(y), along_y);

    /* Summing differences keeps level ground exactly level. */
    const double base = relief->heights_m[(size_t)y * relief->size[0] + (size_t)x];
    double rise = 0;
    for (int j = 0; j < 4; j++) {
        size_t row = (size_t)clamp_int((int)y + j - 1, 0, relief->size[1] - 1) * relief->size[0];
        for (int i = 0; i < 4; i++) {
            int column = clamp_int((int)x + i - 1, 0, relief->size[0] - 1);
            rise += along_x[i] * along_y[j] * (relief->heights_m[row + column] - base);
        }
    }
    return base + rise;
}

static size_t nearest_node(const struct relief *relief, int axis, double metres)
{
    return ((size_t)(2 * node_position(relief, axis, metres)) + 1) / 2;
}

unsigned relief_flags(const struct relief *relief, double x_m, double y_m)
{
    return relief
        ->flags[nearest_node(relief, 1, y_m) * relief->size[0] + nearest_node(relief, 0, x_m)];
}
