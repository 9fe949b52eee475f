/*
 * Where the views of the wave are taken: vertical slices, the field in a volume, and the frames of
 * an animation. A solver chooses the points, and describes them here in metres for the reports.
 */
#ifndef SRC_SOLVERS_VIEWS_H
#define SRC_SOLVERS_VIEWS_H

#include "base/grid.h"
#include "base/list.h"

enum { FRAMES = 48 };

struct slice_column {
    double distance_m; /* from the start of the slice */
    double bottom_m;   /* the altitude of the lowest point */
};

/* A vertical plane of points, stored by columns along its line and then from the bottom up. */
struct slice {
    const char *name;
    size_t transmitter;
    double from_m[2], to_m[2];
    double altitudes_m[2]; /* the bottom and the top of its picture */
    double row_m;          /* the vertical spacing of the points */
    int column_count, row_count;
    struct slice_column *columns;
    size_t first_point; /* its index among the points of all slices */
};

/* Evenly spaced points in the frame. A view that was not asked for has none. */
struct point_grid {
    struct box points;
    double origin_m[AXES], spacing_m[AXES];
};

struct view_plan {
    LIST(struct slice) slices; /* a profile has one along itself */
    size_t slice_points;
    struct point_grid field;

    /* A frame shows every so many pixels of the map, and frames are timed in the solver's steps. */
    int frame_size[2], frame_stride;
    double step_s;
};

/* A link's impulse response, as power over delay. */
struct echo {
    double first_ns, step_ns; /* delays from the moment of sending */
    float *gain_db;           /* relative to the peak in free space; NULL for no response */
    size_t count;
    double spread_ns;     /* the RMS delay spread */
    double resolution_ns; /* the RMS width of a single echo, which the spread does not include */
};

static inline size_t slice_points(const struct slice *slice)
{
    return (size_t)slice->column_count * (size_t)slice->row_count;
}

static inline size_t frame_points(const struct view_plan *views)
{
    return (size_t)views->frame_size[X] * (size_t)views->frame_size[Y];
}

#endif
