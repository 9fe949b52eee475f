#include "src/solvers/lattice/run/sampling.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    SLICE_COLUMNS = 900,
    SLICE_ROWS = 300,
    FIELD_ACROSS = 256,
    FIELD_LAYERS = 48,
    FRAME_ACROSS = 480
};

static void add_slice(struct sampling *sampling, const struct grid *grid, struct slice slice)
{
    const double length_m = hypot(slice.to_m[X] - slice.from_m[X], slice.to_m[Y] - slice.from_m[Y]);
    slice.columns = (int)fmin(length_m / grid->cell_m[X] + 2, SLICE_COLUMNS);
    slice.row_stride = divide_up(box_length(&grid->inner, Z), SLICE_ROWS);
    slice.rows = divide_up(box_length(&grid->inner, Z), slice.row_stride);
    slice.first_point = sampling->slice_points;
    sampling->slice_points += (size_t)slice.columns * (size_t)slice.rows;
    LIST_ADD(&sampling->slices, slice);
}

static struct cell_lattice lattice_of(const struct grid *grid, int most_across, int most_layers)
{
    const struct box *inner = &grid->inner;
    const int stride = divide_up(max_int(box_length(inner, X), box_length(inner, Y)), most_across);
    struct cell_lattice lattice = {
        .stride = {stride, stride, divide_up(box_length(inner, Z), most_layers)}};
    for (int axis = 0; axis < AXES; axis++)
        lattice.points.to[axis] = divide_up(box_length(inner, axis), lattice.stride[axis]);
    return lattice;
}

bool sampling_plan(struct sampling *sampling, const struct world *world, const struct grid *grid,
                   struct error *error)
{
    const struct views *views = &world->scene->views;
    *sampling = (struct sampling){0};
    if (views->field)
        sampling->field = lattice_of(grid, FIELD_ACROSS, FIELD_LAYERS);
    if (views->animation)
        sampling->frame = lattice_of(grid, FRAME_ACROSS, 1);
    if (world->is_planar)
        add_slice(sampling, grid,
                  (struct slice){.name = "profile",
                                 .from_m = {world->area.from[X]},
                                 .to_m = {world->area.to[X]}});
    for (size_t i = 0; i < views->slices.count; i++) {
        const struct slice_spec *spec = &views->slices.items[i];
        struct slice slice = {.name = spec->label.name,
                              .transmitter = world->scene->together ? 0 : spec->transmitter};
        if (!frame_locate(&world->frame, spec->from, slice.from_m) ||
            !frame_locate(&world->frame, spec->to, slice.to_m) ||
            !world_contains(world, slice.from_m[X], slice.from_m[Y]) ||
            !world_contains(world, slice.to_m[X], slice.to_m[Y]))
            return fail_at(error, spec->label.origin,
                           "the slice '%.60s' has an end outside the area", slice.name);
        if (hypot(slice.to_m[X] - slice.from_m[X], slice.to_m[Y] - slice.from_m[Y]) <
            grid->cell_m[X])
            return fail_at(error, spec->label.origin, "the slice '%.60s' is shorter than a cell",
                           slice.name);
        add_slice(sampling, grid, slice);
    }
    return true;
}

void sampling_free(struct sampling *sampling)
{
    free(sampling->slices.items);
}

void slice_cell(const struct slice *slice, const struct world *world, const struct grid *grid,
                size_t point, int cell[AXES])
{
    const size_t column = point / (size_t)slice->rows;
    const double share = (double)column / (slice->columns - 1);
    double point_m[AXES] = {0}, at[AXES];
    for (int axis = X; axis <= Y; axis++)
        point_m[axis] = slice->from_m[axis] + share * (slice->to_m[axis] - slice->from_m[axis]);
    grid_locate(grid, world, point_m, at);
    for (int axis = X; axis <= Y; axis++)
        cell[axis] =
            clamp_int((int)lround(at[axis]), grid->inner.from[axis], grid->inner.to[axis] - 1);
    cell[Z] = grid->inner.from[Z] + (int)(point % (size_t)slice->rows) * slice->row_stride;
}

void sampled_cell(const struct cell_lattice *lattice, const struct grid *grid, size_t point,
                  int cell[AXES])
{
    box_position(&lattice->points, (int64_t)point, cell);
    for (int axis = 0; axis < AXES; axis++)
        cell[axis] = grid->inner.from[axis] + cell[axis] * lattice->stride[axis];
}

static void add_probe(probe_list *probes, const struct gridded_scene *gridded,
                      const struct box *own_cells, const int cell[AXES], int64_t target)
{
    const double ceiling = gridded->world->scene->ceiling_m / gridded->grid->cell_m[Z];
    if (!box_contains(own_cells, cell) || gridded_is_solid(gridded, cell) ||
        (ceiling > 0 && cell[Z] > gridded_ground(gridded, cell[X], cell[Y]) + ceiling))
        return;
    LIST_ADD(probes, (struct probe){.cell = {cell[X], cell[Y], cell[Z]},
                                    .weights = {0, 1, 0},
                                    .target = target,
                                    .z = cell[Z]});
}

void sampling_place(probe_list *probes, const struct sampling *sampling, size_t transmitter,
                    const struct gridded_scene *gridded, const struct box *own_cells)
{
    int cell[AXES];
    for (size_t i = 0; i < sampling->slices.count; i++) {
        const struct slice *slice = &sampling->slices.items[i];
        for (size_t point = 0;
             slice->transmitter == transmitter && point < (size_t)slice->columns * slice->rows;
             point++) {
            slice_cell(slice, gridded->world, gridded->grid, point, cell);
            add_probe(probes, gridded, own_cells, cell,
                      level_target(LEVEL_SLICE, slice->first_point + point));
        }
    }
    for (size_t point = 0; point < (size_t)box_volume(&sampling->field.points); point++) {
        sampled_cell(&sampling->field, gridded->grid, point, cell);
        add_probe(probes, gridded, own_cells, cell, level_target(LEVEL_FIELD, point));
    }
}
