/*
 * Corrects a solver's level among buildings. A stretched lattice has Fresnel zones that are too
 * wide, and the march has none across its radials, so the direct wave and what passes beside a
 * building are taken from the true wavelength instead. Diffuse power is added to either.
 */
#ifndef SRC_SOLVERS_TOWN_TOWN_H
#define SRC_SOLVERS_TOWN_TOWN_H

#include "src/geo/world/world.h"

/* The correction of the direct wave fades in up to this stretch. */
#define CORRECTED_STRETCH 1.5

/* How a solver sees buildings. A zeroed struct is for one that sees only the plane of each path. */
struct town_solver {
    double stretch;   /* of the lattice; at 1 its levels are exact */
    double ceiling_m; /* the altitude at which the lattice ends */
};

/* Returns NULL for a world that needs no correction. The world must outlive the town. */
struct town *town_make(const struct world *world, struct town_solver solver);
void town_free(struct town *town);

/* Tells whether the correction can stand in for a solver whose cells have closed a gap. */
bool town_fills_gaps(const struct world *world, double stretch);

/*
 * Corrects the solver's gain over free space between two points, whose z are altitudes. The result
 * depends on nothing else, and is the same in both directions. Any thread may call it.
 */
double town_correct(const struct town *town, const double from_m[AXES], const double to_m[AXES],
                    double gain);

/* Returns the gain between two points of which the solver has shut one in, or 0 within a solid. */
double town_fill(const struct town *town, const double from_m[AXES], const double to_m[AXES]);

/*
 * Corrects the summed field of all transmitters. Its gains are relative to free space at
 * `reference_m` from one source with all their power.
 */
double town_correct_sum(const struct town *town, const double to_m[AXES], double reference_m,
                        double gain);

/* What the error of a level among buildings depends on. */
struct town_survey {
    double diffuse_share; /* of the level's power */
    double walls_share;   /* of the view that walls fill, summed over the two ends */
    bool is_known;
};

/* Surveys the path of a corrected gain. Nothing is known without buildings, or for a NULL town. */
struct town_survey town_survey(const struct town *town, const double from_m[AXES],
                               const double to_m[AXES], double gain);

#endif
