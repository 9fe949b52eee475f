/*
 * A survey gathers what the error of one level depends on: the ground and the clutter along its
 * path, and how the solver's level behaves there. Each solver turns that into an error in dB.
 */
#ifndef SRC_SOLVERS_SURVEY_H
#define SRC_SOLVERS_SURVEY_H

#include "src/geo/world/world.h"
#include "src/solvers/town/town.h"

/* What the world alone says about a path. */
struct path_survey {
    float slope;            /* RMS, along the path */
    float angular_distance; /* between the two horizon rays, in radians; 0 in line of sight */
    float fresnel_v;        /* the parameter of one knife edge at those horizons */
    float end_slopes[2];    /* by which the shortest way leaves and arrives; never negative */
    float built_share;      /* of its length, over or through buildings */
    float sheltered_ends;   /* from 0 to 2, as far as trees stand close before its two ends */
    float sharpest_bend;    /* the most by which the slope falls from one sample to the next */
    float bounce_m;         /* the detours of its ground bounces, each times its slope squared */
    bool is_behind_building;
    bool passes_canopy;
    bool passes_raised; /* under, through or over a building that starts above the ground */
};

/* The mean of `between` over all bearings. */
#define MEAN_BETWEEN (2.0 / 3)

struct survey {
    struct path_survey path;
    double range_m;
    double excess_db;      /* the loss over free space */
    double floor_db;       /* the excess loss at which the solver's floor lies */
    double gap_m;          /* the narrowest open width at either end; infinite in the open */
    int terminals_in_wood; /* 0, 1 or 2 */
    double between;        /* from 0 on one of the even radials to 1 midway between two */
    bool is_pixel;
    struct town_survey town; /* zero before the run */

    /* On a map, the RMS by which the loss differs one radial to either side; otherwise NaN. */
    double contrast_db;
};

/* Surveys the path between two points whose z are altitudes. */
struct path_survey survey_path(const struct world *world, const double from_m[AXES],
                               const double to_m[AXES]);

/* The paths from one point to the map's height, on even radials and rings. */
struct survey_fan {
    double from_m[AXES], ring_m;
    int radials, rings;
    struct path_survey *paths; /* [radial][ring] */
};

/* Surveys all round a point, for pixels of the given size. The caller frees the paths. */
struct survey_fan survey_fan_make(const struct world *world, const double from_m[AXES],
                                  double pixel_m);

/* Returns the surveyed path that ends nearest to a point. */
struct path_survey survey_fan_at(const struct survey_fan *fan, const double point_m[2]);

/* Returns the narrowest open width through a point, or infinity if that is over `most_m`. */
double survey_gap_m(const struct world *world, const double point_m[AXES], double most_m);

/* Tells whether a terminal at a height above the ground is under the top of a canopy. */
bool survey_is_in_wood(const struct world *world, const double point_m[2], double height_m);

#endif
