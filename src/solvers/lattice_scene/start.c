/*
 * First scales volts to integer counts, from a bound on the largest voltage. Then expands each
 * source into source terms at steps 0 to 2, according to the start: at rest, raw, or regularized as
 * in Seal and Perumalla (2009), appendix A.2.
 */
#include "src/solvers/lattice_scene/start.h"

#include "base/numbers.h"
#include "src/solvers/lattice_scene/regions.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct builder {
    const struct lattice_scene *scene;
    struct lattice_start start;
};

/* `at` may be one cell outside the lattice. A fixed boundary holds such a cell at zero. */
static void add_source_term(struct builder *builder, const int at[AXES], int step, double volts)
{
    const struct lattice_scene *scene = builder->scene;
    struct source_term source_term = {.step = step};
    source_term.amount = (int32_t)lrint(volts * builder->start.counts_per_volt);
    if (!source_term.amount ||
        (scene->boundary == BOUNDARY_FIXED && !box_contains(&scene->cells, at)))
        return;
    struct box *extent = &builder->start.extent;
    for (int axis = 0; axis < AXES; axis++) {
        int size = scene->cells.to[axis];
        source_term.cell[axis] = scene->boundary == BOUNDARY_PERIODIC
                                     ? (at[axis] + size) % size
                                     : at[axis] + lattice_margin(scene);
        extent->from[axis] = min_int(extent->from[axis], source_term.cell[axis]);
        extent->to[axis] = max_int(extent->to[axis], source_term.cell[axis] + 1);
    }
    LIST_ADD(&builder->start.source_terms, source_term);
}

static double reflection(const struct lattice_scene *scene, const int from[AXES],
                         const int to[AXES])
{
    double z_from = lattice_cell(scene, from).impedance, z_to = lattice_cell(scene, to).impedance;
    return (z_to - z_from) / (z_to + z_from);
}

/* A sixth of the source on each link makes V(-1) = V(1): the field starts with no velocity. */
static void start_at_rest(struct builder *builder, const struct source *source)
{
    const struct lattice_scene *scene = builder->scene;
    double own = 1;
    for (int side = 0; side < SIDES; side++) {
        int beside[AXES] = {source->at[X], source->at[Y], source->at[Z]};
        beside[side / 2] += side & 1 ? 1 : -1;
        double r = reflection(scene, source->at, beside);
        own -= (1 - r) / (6 * lattice_cell(scene, source->at).permittivity);
        add_source_term(builder, beside, 1,
                        -source->voltage * (1 + r) /
                            (6 * lattice_cell(scene, beside).permittivity));
    }
    add_source_term(builder, source->at, 1, -source->voltage * own);
}

/*
 * Appendix A.2 asks for a flow, x_ij = -x_ji, that leaves each source. Then
 * V_i(-1) = -V_i(0) + 2 (sum over j of R_ij x_ij), so the choice of flow matters only where it
 * crosses a change of impedance. Ours runs along x, y and z to `sink`.
 */
static void start_regularized(struct builder *builder, const struct source *source,
                              const int sink[AXES])
{
    add_source_term(builder, source->at, 1, source->voltage);
    int at[AXES] = {source->at[X], source->at[Y], source->at[Z]};
    for (int axis = 0; axis < AXES; axis++) {
        while (at[axis] != sink[axis]) {
            int from[AXES];
            memcpy(from, at, sizeof from);
            at[axis] += at[axis] < sink[axis] ? 1 : -1;
            double reflected = -2 * reflection(builder->scene, from, at) * source->voltage;
            add_source_term(builder, from, 1, reflected);
            add_source_term(builder, at, 1, reflected);
        }
    }
}

static int compare_sources(const void *left, const void *right)
{
    return memcmp(left, right, sizeof((struct source *)0)->at);
}

/*
 * The links conserve the sum of x^2 / Z, so no voltage ever exceeds sqrt(Z_max * sum of V^2 / Z)
 * over the sources, or twice that from the raw start. Sources in one cell count as one.
 */
static double voltage_bound(const struct lattice_scene *scene)
{
    const size_t count = scene->sources.count;
    struct source *sorted = allocate(count, sizeof *sorted);
    memcpy(sorted, scene->sources.items, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_sources);
    double energy = 0, largest = 0, voltage = 0, highest_impedance = 1;
    for (size_t i = 0; i < count; i++) {
        voltage += fabs(sorted[i].voltage);
        if (i + 1 < count && compare_sources(&sorted[i], &sorted[i + 1]) == 0)
            continue;
        struct cell_properties cell = lattice_cell(scene, sorted[i].at);
        energy += voltage * voltage * cell.permittivity / cell.impedance;
        largest = fmax(largest, voltage);
        voltage = 0;
    }
    free(sorted);
    if (scene->diffuses)
        return largest / 4; /* no value exceeds the largest, and only two are ever subtracted */
    for (size_t i = 0; i < scene->regions.count; i++)
        highest_impedance = fmax(highest_impedance, scene->regions.items[i].impedance);
    return sqrt(highest_impedance * energy) * (scene->start == START_REST ? 1 : 2);
}

struct lattice_start lattice_start_make(const struct lattice_scene *scene)
{
    assert(scene->sources.count > 0);
    /* The kernel's largest sum is 12 times 2^27, which fits. Scaling by a power of two is exact. */
    struct builder builder = {scene, {.extent.from = {INT_MAX, INT_MAX, INT_MAX}}};
    builder.start.counts_per_volt = exp2(27 - ceil(log2(voltage_bound(scene))));

    /* The proof leaves out the flow's energy, slow cells, and rounding's drift over long runs. */
    builder.start.is_bounded =
        scene->start != START_REGULARIZED && scene->regions.count == 0 && scene->steps <= 10000;

    FOR_EACH (const struct source, source, &scene->sources) {
        add_source_term(&builder, source->at, 0, source->voltage);
        if (scene->diffuses)
            continue;
        if (scene->start == START_REST) {
            start_at_rest(&builder, source);
        } else if (scene->start == START_RAW) {
            /* The links start empty, so V(-1) is 0, and V(0) comes back twice in step 2. */
            add_source_term(&builder, source->at, 2, -source->voltage);
        } else {
            const int boundary[AXES] = {-1, source->at[Y], source->at[Z]};
            bool closed = scene->boundary == BOUNDARY_PERIODIC;
            start_regularized(&builder, source, closed ? scene->sources.items[0].at : boundary);
        }
    }
    return builder.start;
}
