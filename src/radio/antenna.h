/* An isotropic antenna between the cells: the weights with which it sends and listens. */
#ifndef SRC_RADIO_ANTENNA_H
#define SRC_RADIO_ANTENNA_H

#include "src/radio/landscape.h"
#include "src/radio/pulse.h"
#include "src/wave/problem.h"

typedef LIST(struct kick) kick_list;

/*
 * Sets the cell and the weights of a meter in a column, `height_m` above that column's ground.
 * Gives its z in grid coordinates. False if the point is in a solid or outside the grid.
 */
bool antenna_in_column(const struct landscape *landscape, int x, int y, double height_m,
                       struct meter *meter, double *z);

/* The kicks with which a station sends the pulse. None if it has no cell in the air. */
kick_list antenna_kicks(const struct landscape *landscape, const struct station *station,
                        const struct pulse *pulse);

#endif
