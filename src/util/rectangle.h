/* An axis-aligned bounding rectangle on the map. It includes its edges. */
#ifndef SRC_UTIL_RECTANGLE_H
#define SRC_UTIL_RECTANGLE_H

#include <math.h>
#include <stdbool.h>

struct rectangle {
    double from[2], to[2];
};

/* Returns a rectangle that overlaps nothing, to be grown with rectangle_include(). */
static inline struct rectangle rectangle_empty(void)
{
    return (struct rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline void rectangle_include(struct rectangle *rectangle, const double point[2])
{
    for (int axis = 0; axis < 2; axis++) {
        rectangle->from[axis] = fmin(rectangle->from[axis], point[axis]);
        rectangle->to[axis] = fmax(rectangle->to[axis], point[axis]);
    }
}

static inline void rectangle_grow(struct rectangle *rectangle, double margin)
{
    for (int axis = 0; axis < 2; axis++) {
        rectangle->from[axis] -= margin;
        rectangle->to[axis] += margin;
    }
}

static inline bool rectangles_overlap(const struct rectangle *a, const struct rectangle *b)
{
    return a->from[0] <= b->to[0] && b->from[0] <= a->to[0] && a->from[1] <= b->to[1] &&
           b->from[1] <= a->to[1];
}

#endif
