/*
 * A view takes every so many cells, with a stride that keeps it within the sizes below whatever the
 * grid. Its probes lie on cell centres, so they need no interpolation.
 */
#include "src/solvers/lattice/run/sampling.h"

#include "base/numbers.h"

#include <assert.h>

enum {
    SLICE_COLUMNS = 900,
    SLICE_ROWS = 300,
    FIELD_ACROSS = 256,
    FIELD_LAYERS = 48,
    FRAME_ACROSS = 480
};

static int row_stride(const struct grid *grid)
{
    return divide_up(box_length(&grid->inner, Z), SLICE_ROWS);
}

static void add_slice(struct view_plan *views, const struct world *world, const struct grid *grid,
                      struct slice slice)
{
    const struct box *inner = &grid->inner;
    const double length_m = hypot(slice.to_m[X] - slice.from_m[X], slice.to_m[Y] - slice.from_m[Y]);
    slice.altitudes_m[0] =
        grid_metres(grid, Z, inner->from[Z] - 0.5 - (world->has_ground ? 0.03 * inner->to[Z] : 0));
    slice.altitudes_m[1] = grid_metres(grid, Z, inner->to[Z] - 0.5);
    slice.row_m = row_stride(grid) * grid->cell_m[Z];
    slice.row_count = divide_up(box_length(inner, Z), row_stride(grid));
    slice.column_count = (int)fmin(length_m / grid->cell_m[X] + 2, SLICE_COLUMNS);
    slice.columns = allocate((size_t)slice.column_count, sizeof *slice.columns);
    for (int i = 0; i < slice.column_count; i++) {
        int cell[AXES];
        double point_m[AXES];
        slice_cell(&slice, world, grid, (size_t)i * (size_t)slice.row_count, cell);
        grid_point(grid, world, (double[]){cell[X], cell[Y], cell[Z]}, point_m);
        slice.columns[i] = (struct slice_column){
            hypot(point_m[X] - slice.from_m[X], point_m[Y] - slice.from_m[Y]), point_m[Z]};
    }
    slice.first_point = views->slice_points;
    views->slice_points += slice_points(&slice);
    LIST_ADD(&views->slices, slice);
}

/* Returns the stride, in cells, that leaves at most so many points across the area. */
static int horizontal_stride(const struct grid *grid, int max_across)
{
    return divide_up(max_int(box_length(&grid->inner, X), box_length(&grid->inner, Y)), max_across);
}

static int field_stride(const struct grid *grid, int axis)
{
    return axis == Z ? divide_up(box_length(&grid->inner, Z), FIELD_LAYERS)
                     : horizontal_stride(grid, FIELD_ACROSS);
}

bool sampling_plan(struct view_plan *views, const struct world *world, const struct grid *grid,
                   struct error *error)
{
    const struct views *wanted = &world->scene->views;
    for (int axis = 0; wanted->field && axis < AXES; axis++) {
        views->field.points.to[axis] =
            divide_up(box_length(&grid->inner, axis), field_stride(grid, axis));
        views->field.origin_m[axis] = grid_metres(grid, axis, grid->inner.from[axis]);
        views->field.spacing_m[axis] = field_stride(grid, axis) * grid->cell_m[axis];
    }
    views->frame_stride = horizontal_stride(grid, FRAME_ACROSS);
    for (int axis = X; wanted->animation && axis <= Y; axis++)
        views->frame_size[axis] = divide_up(box_length(&grid->inner, axis), views->frame_stride);
    views->step_s = grid->cell_m[X] / (sqrt(3) * LIGHT_M_S);
    if (world->is_planar)
        add_slice(views, world, grid,
                  (struct slice){.name = "profile",
                                 .from_m = {world->area.from[X]},
                                 .to_m = {world->area.to[X]}});
    FOR_EACH (const struct slice_spec, spec, &wanted->slices) {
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
        add_slice(views, world, grid, slice);
    }
    return true;
}

void slice_cell(const struct slice *slice, const struct world *world, const struct grid *grid,
                size_t point, int cell[AXES])
{
    assert(point < slice_points(slice));
    const size_t column = point / (size_t)slice->row_count;
    const double share = (double)column / (slice->column_count - 1);
    double point_m[AXES] = {0}, at[AXES];
    for (int axis = X; axis <= Y; axis++)
        point_m[axis] = slice->from_m[axis] + share * (slice->to_m[axis] - slice->from_m[axis]);
    grid_locate(grid, world, point_m, at);
    for (int axis = X; axis <= Y; axis++)
        cell[axis] =
            clamp_int((int)lround(at[axis]), grid->inner.from[axis], grid->inner.to[axis] - 1);
    cell[Z] = grid->inner.from[Z] + (int)(point % (size_t)slice->row_count) * row_stride(grid);
}

void field_cell(const struct point_grid *field, const struct grid *grid, size_t point,
                int cell[AXES])
{
    box_position(&field->points, (int64_t)point, cell);
    for (int axis = 0; axis < AXES; axis++)
        cell[axis] = grid->inner.from[axis] + cell[axis] * field_stride(grid, axis);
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

void sampling_place(probe_list *probes, const struct view_plan *views, size_t transmitter,
                    const struct gridded_scene *gridded, const struct box *own_cells)
{
    int cell[AXES];
    FOR_EACH (const struct slice, slice, &views->slices) {
        for (size_t point = 0; slice->transmitter == transmitter && point < slice_points(slice);
             point++) {
            slice_cell(slice, gridded->world, gridded->grid, point, cell);
            add_probe(probes, gridded, own_cells, cell,
                      target_make(TARGET_SLICE, slice->first_point + point));
        }
    }
    for (size_t point = 0; point < (size_t)box_volume(&views->field.points); point++) {
        field_cell(&views->field, gridded->grid, point, cell);
        add_probe(probes, gridded, own_cells, cell, target_make(TARGET_FIELD, point));
    }
}
