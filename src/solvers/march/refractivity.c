/*
 * A table is linear between its rows. Below the first and above the last, M rises with the gradient
 * of the k-factor.
 */
#include "src/solvers/march/refractivity.h"

/* A duct is marched with at least these angles and at most this step, as is usual for one. */
static const double duct_sine = 0.03, duct_step_m = 100;

void refractivity_fill(double *out, int count, const struct world *world, double bottom_m,
                       double spacing_m, double scale)
{
    const struct refractivity_row *rows = world->scene->atmosphere.rows.items;
    const size_t row_count = world->scene->atmosphere.rows.count;
    int i = 0;
    for (size_t above = 0; above <= row_count; above++) {
        struct refractivity_row from =
            row_count ? rows[above ? above - 1 : 0] : (struct refractivity_row){bottom_m, 0};
        double gradient = 1 / world_earth_radius_m(world);
        if (above > 0 && above < row_count)
            gradient = 1e-6 * (rows[above].m_units - from.m_units) /
                       (rows[above].altitude_m - from.altitude_m);
        const int end =
            above == row_count
                ? count
                : (int)fmin(fmax(ceil((rows[above].altitude_m - bottom_m) / spacing_m), 0), count);
        const double start =
                         scale * (1e-6 * from.m_units + gradient * (bottom_m - from.altitude_m)),
                     rise = scale * gradient * spacing_m;
        for (; i < end; i++)
            out[i] = start + i * rise;
    }
}

double refractivity_duct_top_m(const struct world *world)
{
    const struct refractivity_row *rows = world->scene->atmosphere.rows.items;
    const double gradient = 1e6 / world_earth_radius_m(world);
    double top_m = -INFINITY;
    for (size_t i = 1; i < world->scene->atmosphere.rows.count; i++)
        if (rows[i].m_units - rows[i - 1].m_units <
            0.5 * gradient * (rows[i].altitude_m - rows[i - 1].altitude_m))
            top_m = rows[i].altitude_m;
    return top_m;
}

double refractivity_duct_sine(const struct world *world)
{
    return world->scene->atmosphere.rows.count ? duct_sine : 0;
}

double refractivity_max_step_m(const struct world *world, double sag_m)
{
    const double step_m = 0.25 * sqrt(8 * sag_m * world_earth_radius_m(world));
    return world->scene->atmosphere.rows.count ? fmin(step_m, duct_step_m) : step_m;
}
