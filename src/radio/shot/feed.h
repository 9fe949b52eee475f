/* An isotropic antenna between the cells: the weights with which it sends and listens. */
#ifndef SRC_RADIO_SHOT_FEED_H
#define SRC_RADIO_SHOT_FEED_H

#include "src/radio/grid/landscape.h"
#include "src/radio/shot/pulse.h"
#include "src/wave/problem.h"

typedef LIST(struct kick) kick_list;

/*
 * Sets the cell and the weights of a meter in a column, `height_m` above that column's ground.
 * Gives its z in grid coordinates. False if the point is in a solid or outside the grid.
 */
bool feed_in_column(const struct landscape *landscape, int x, int y, double height_m,
                    struct meter *meter, double *z);

/* The same for a station, and false too if a wall stands between it and the column. */
bool feed_of_station(const struct landscape *landscape, const struct station *station, int x, int y,
                     struct meter *meter, double *z);

/*
 * Adds the kicks with which a station sends `amplitude` times the pulse. Returns how far from the
 * station they are centred, in cells; infinity, with no kicks, if it has no cell in the air.
 */
double feed_add_kicks(kick_list *kicks, const struct landscape *landscape,
                      const struct station *station, double amplitude);

#endif
