/*
 * The buildings over one place, from the ground up. Most stand on the ground. A raised one, such as
 * a canopy, a bridge or the storeys over a gateway, leaves open air beneath it.
 */
#ifndef SRC_GEO_CLUTTER_STACK_H
#define SRC_GEO_CLUTTER_STACK_H

#include "src/geo/clutter/shapes.h"

enum { MAX_RAISED_SPANS = 8 };

/* A span is solid between two altitudes. */
struct raised_span {
    double base_m, top_m;
    const struct shape *building; /* the highest of those in it */
};

/* A zeroed struct is empty. */
struct building_stack {
    const struct shape *standing; /* the highest that is solid down to the ground, or NULL */
    struct raised_span raised[MAX_RAISED_SPANS]; /* from the lowest up */
    int raised_count;
};

struct building_stack stack_at(const struct shapes *buildings, const double point_m[2]);

/* Adds a building. Raised ones that all but touch become one span. */
void stack_add(struct building_stack *stack, const struct shape *building);

/* Lets the raised buildings that rest on others all round count as standing. It needs the index. */
void stack_settle(struct shapes *buildings);

/* Returns the altitude of a building's underside, which is minus infinity unless it is raised. */
static inline double building_underside_m(const struct shape *building)
{
    return building->properties.is_raised ? building->properties.base_m : -INFINITY;
}

#endif
