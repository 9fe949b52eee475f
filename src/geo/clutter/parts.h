/*
 * OpenStreetMap and Overture draw a building of several heights as parts within an outline, whose
 * own height is that of the highest. So buildings wait here until all layers have been read, and
 * the parts are then cut out of their outlines.
 */
#ifndef SRC_GEO_CLUTTER_PARTS_H
#define SRC_GEO_CLUTTER_PARTS_H

#include "src/geo/clutter/shapes.h"

enum building_role { ROLE_WHOLE, ROLE_OUTLINE, ROLE_PART };

/* A prism is one polygon of a building. */
struct prism {
    const char *name;
    size_t source; /* the layer that it comes from */
    int material;
    enum building_role role;
    double ground_m, base_m, height_m; /* the last two count from the first */
    bool has_height;
    bool is_replaced; /* by its parts, and by any prisms that were added for the rest of it */
    size_t first_edge, edge_count;
};

/* A zeroed struct is empty. */
struct prisms {
    LIST(struct prism) all;
    LIST(struct edge) edges;
};

/* The edges go round each ring in turn, starting with the outer one. */
void prisms_add(struct prisms *prisms, struct prism prism, const struct edge *edges, size_t count);

/* Cuts the parts out of their outlines. A part takes its outline's ground, and a height it lacks.
 */
void prisms_cut_outlines(struct prisms *prisms);

void prisms_free(struct prisms *prisms);

#endif
