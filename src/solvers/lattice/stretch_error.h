/*
 * The rule by which a cell is chosen: one error for a whole scene, which the grid's vertical
 * stretch causes by steepening the terrain. The error of each level is in error_estimate.h.
 */
#ifndef SRC_SOLVERS_LATTICE_STRETCH_ERROR_H
#define SRC_SOLVERS_LATTICE_STRETCH_ERROR_H

/* The choice of a method and a cell tries to stay under this. */
#define SCENE_STRETCH_LIMIT_DB 4.0

/* Returns a rule of thumb for a scene's RMS error, from its stretch and its RMS slope. */
double scene_stretch_error_db(double stretch, double slope);

#endif
