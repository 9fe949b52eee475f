/* Spans are merged as they are added. Where there are too many, the gaps between them are filled.
 */
#include "src/geo/clutter/stack.h"

#include "base/grid.h"

enum { MAX_PROBES = 256 };

/* A lower gap comes from rounded heights, or from storeys of another height than was assumed. */
static const double least_gap_m = 1;

/* What a raised building rests on is probed at this spacing, and this far within its walls. */
static const double probe_spacing_m = 1, probe_inset_m = 0.3;

static const struct shape *higher_of(const struct shape *first, const struct shape *second)
{
    return !first || second->properties.top_m > first->properties.top_m ? second : first;
}

void stack_add(struct building_stack *stack, const struct shape *building)
{
    if (!building->properties.is_raised) {
        stack->standing = higher_of(stack->standing, building);
        return;
    }
    struct raised_span span = {building->properties.base_m, building->properties.top_m, building};
    int kept = 0;
    for (int i = 0; i < stack->raised_count; i++) {
        const struct raised_span other = stack->raised[i];
        if (kept + 1 < MAX_RAISED_SPANS &&
            (other.base_m >= span.top_m + least_gap_m || other.top_m <= span.base_m - least_gap_m))
            stack->raised[kept++] = other;
        else
            span =
                (struct raised_span){fmin(span.base_m, other.base_m), fmax(span.top_m, other.top_m),
                                     higher_of(other.building, span.building)};
    }
    stack->raised_count = kept + 1;
    for (; kept > 0 && stack->raised[kept - 1].base_m > span.base_m; kept--)
        stack->raised[kept] = stack->raised[kept - 1];
    stack->raised[kept] = span;
}

struct building_stack stack_at(const struct shapes *buildings, const double point_m[2])
{
    struct building_stack stack = {0};
    const struct shape_range near = shapes_near(buildings, point_m);
    for (size_t i = 0; i < near.count; i++)
        if (shape_contains(buildings, near.items[i], point_m))
            stack_add(&stack, near.items[i]);
    int kept = 0;
    for (int i = 0; i < stack.raised_count; i++) {
        const struct raised_span span = stack.raised[i];
        if (stack.standing && span.base_m < stack.standing->properties.top_m + least_gap_m)
            stack.standing = higher_of(stack.standing, span.building);
        else
            stack.raised[kept++] = span;
    }
    stack.raised_count = kept;
    return stack;
}

struct support_search {
    const struct shapes *buildings;
    const struct shape *raised;
    bool is_supported, overhangs;
};

static void probe_support(void *context, const struct edge *edge)
{
    struct support_search *search = context;
    const double east_m = edge->to[X] - edge->from[X], north_m = edge->to[Y] - edge->from[Y],
                 length_m = hypot(east_m, north_m);
    const int count = (int)fmin(ceil(length_m / probe_spacing_m), MAX_PROBES);
    for (int i = 0; i < 2 * count && !search->overhangs; i++) {
        const double share = (i % count + 0.5) / count,
                     away = (i < count ? probe_inset_m : -probe_inset_m) / length_m;
        const double point_m[2] = {edge->from[X] + share * east_m + away * north_m,
                                   edge->from[Y] + share * north_m - away * east_m};
        if (!shape_contains(search->buildings, search->raised, point_m))
            continue;
        const struct shape *standing = stack_at(search->buildings, point_m).standing;
        if (standing && standing->properties.top_m >= search->raised->properties.top_m)
            search->is_supported = true;
        else
            search->overhangs = true;
    }
}

void stack_settle(struct shapes *buildings)
{
    FOR_EACH (struct shape, building, &buildings->all) {
        if (!building->properties.is_raised)
            continue;
        struct support_search search = {buildings, building, false, false};
        shape_visit_edges(buildings, building, probe_support, &search);
        building->properties.is_raised = search.overhangs || !search.is_supported;
    }
}
