/*
 * A block that the ray passes over or through is one screen. Any other is a screen on each side on
 * which it stands, with the height that it has where it comes nearest.
 */
#include "src/solvers/town/silhouette.h"

#include "src/solvers/town/footprints.h"

enum { MAX_WINGS = 32 };

/* Points this near the plane of an antenna count as beside it, where no wave gets around them. */
static const double end_m = 1e-4;

/* The walls of a street are looked for this far from the middle of a clear ray. */
static const double street_reach_m = 30;

/* The points of a block on one side of the ray that have the least and the greatest |u|. */
struct extent {
    struct ray_point near, far;
    const struct block *block;
    double near_square, far_square; /* in proportion to u^2 at small angles */
};

/* The blocks in the way, and the wings of their buildings, which rise above the ray beside it. */
struct obstruction {
    const struct block *blocks[MAX_CHORDS + MAX_WINGS];
    struct extent widest[2], wings[MAX_WINGS];
    int block_count, wing_count;
};

static double square_at(const struct ray *ray, struct ray_point point)
{
    return point.offset_m * point.offset_m / (point.range_m * (ray->range_m - point.range_m));
}

static void extend(struct extent extents[2], const struct ray *ray, struct ray_point point)
{
    struct extent *extent = &extents[point.offset_m > 0];
    const bool is_at_end = point.range_m < 2 * end_m || point.range_m > ray->range_m - 2 * end_m;
    const double square = is_at_end ? INFINITY : square_at(ray, point);
    if (square < extent->near_square) {
        extent->near_square = square;
        extent->near = point;
    }
    if (square > extent->far_square) {
        extent->far_square = square;
        extent->far = point;
    }
}

/* Gives the part of an edge that lies between the antennas, in the order of its ranges. */
static bool clip(const struct ray *ray, const struct edge *edge, struct ray_point ends[2])
{
    const struct ray_point a = ray_locate(ray, edge->from), b = ray_locate(ray, edge->to);
    ends[0] = a.range_m < b.range_m ? a : b;
    ends[1] = a.range_m < b.range_m ? b : a;
    const double last_m = ray->range_m - end_m;
    if (ends[1].range_m <= end_m || ends[0].range_m >= last_m)
        return false;
    if (ends[0].range_m >= end_m && ends[1].range_m <= last_m)
        return true;
    const double slope = (b.offset_m - a.offset_m) / (b.range_m - a.range_m);
    for (int i = 0; i < 2; i++) {
        const double range_m = lesser(greater(ends[i].range_m, end_m), last_m);
        ends[i] =
            (struct ray_point){range_m, ends[i].offset_m + slope * (range_m - ends[i].range_m)};
    }
    return true;
}

/* A wall comes nearest in u at its specular point. */
static void extend_along(struct extent extents[2], const struct ray *ray,
                         const struct ray_point ends[2], double slope)
{
    const double first_m = ends[0].offset_m - slope * ends[0].range_m,
                 last_m = first_m + slope * ray->range_m;
    if (first_m * last_m <= 0)
        return;
    const double range_m = ray->range_m * first_m / (first_m + last_m);
    if (range_m > ends[0].range_m && range_m < ends[1].range_m)
        extend(extents, ray, (struct ray_point){range_m, first_m + slope * range_m});
}

static void note_wall(struct silhouette *silhouette, const struct ray *ray,
                      const struct block *block, const struct ray_point ends[2], double slope)
{
    const double section_m = ray->range_m / STREET_SECTIONS;
    for (int i = (int)(ends[0].range_m / section_m + 0.5);
         i < STREET_SECTIONS && (i + 0.5) * section_m <= ends[1].range_m; i++) {
        const double range_m = (i + 0.5) * section_m,
                     offset_m = ends[0].offset_m + slope * (range_m - ends[0].range_m);
        double *wall_m = &silhouette->walls_m[i][offset_m > 0];
        if (block_spans(block, ray_altitude_m(ray, range_m)))
            *wall_m = lesser(*wall_m, fabs(offset_m));
    }
}

/* Near points and walls matter only for a clear ray, and are left out without a silhouette. */
static void measure(struct silhouette *silhouette, const struct blocks *blocks,
                    const struct block *block, const struct ray *ray, struct extent extents[2])
{
    extents[RIGHT] = extents[LEFT] =
        (struct extent){.block = block, .near_square = INFINITY, .far_square = -1};
    for (size_t i = 0; i < block->edge_count; i++) {
        struct ray_point ends[2];
        if (!clip(ray, block_edges(blocks, block) + i, ends))
            continue;
        extend(extents, ray, ends[0]);
        extend(extents, ray, ends[1]);
        if (!silhouette || silhouette->v > 0 || ends[1].range_m == ends[0].range_m)
            continue;
        const double slope =
            (ends[1].offset_m - ends[0].offset_m) / (ends[1].range_m - ends[0].range_m);
        extend_along(extents, ray, ends, slope);
        note_wall(silhouette, ray, block, ends, slope);
    }
}

static double far_parameter(const struct ray *ray, const struct extent *extent)
{
    return isinf(extent->far_square) ? copysign(INFINITY, extent->far.offset_m)
           : extent->far_square < 0  ? 0
                                     : ray_parameter(ray, extent->far);
}

static bool leaves_area(const struct ray *ray, const struct extent *extent)
{
    const struct ray_point far = extent->far;
    double point_m[2];
    ray_place(ray, far.range_m, point_m);
    point_m[X] -= far.offset_m * ray->heading[Y];
    point_m[Y] += far.offset_m * ray->heading[X];
    const struct rectangle *area = &ray->world->area;
    return extent->far_square > 0 &&
           (point_m[X] <= area->from[X] + end_m || point_m[X] >= area->to[X] - end_m ||
            point_m[Y] <= area->from[Y] + end_m || point_m[Y] >= area->to[Y] - end_m);
}

void silhouette_continue(struct silhouette *silhouette)
{
    for (int i = 0; i < silhouette->count; i++)
        for (int side = RIGHT; side <= LEFT; side++)
            if (silhouette->screens[i].leaves_area[side])
                silhouette->screens[i].u[side] = side == LEFT ? INFINITY : -INFINITY;
}

static double distance_of(const struct screen *screen)
{
    return greater(greater(screen->u[RIGHT], -screen->u[LEFT]), 0);
}

static bool hides(const struct screen *a, const struct screen *b, double window)
{
    return a->v >= b->v && a->base_v <= b->base_v && a->u[RIGHT] <= greater(b->u[RIGHT], -window) &&
           a->u[LEFT] >= lesser(b->u[LEFT], window);
}

/* Where there are too many, the farthest is left out, and the window ends before it. */
static void add_screen(struct silhouette *silhouette, struct screen screen)
{
    const bool is_high_above = screen.base_v > CLEAR_PARAMETER && silhouette->v <= 0;
    if (screen.v < -CLEAR_PARAMETER || is_high_above || distance_of(&screen) >= silhouette->window)
        return;
    struct screen *screens = silhouette->screens, *farthest = &screen;
    for (int i = 0; i < silhouette->count; i++) {
        if (hides(&screens[i], &screen, silhouette->window))
            return;
        if (distance_of(&screens[i]) > distance_of(farthest))
            farthest = &screens[i];
    }
    if (silhouette->count < MAX_SCREENS) {
        screens[silhouette->count++] = screen;
        return;
    }
    silhouette->window = lesser(silhouette->window, distance_of(farthest));
    *farthest = screen;
}

/*
 * A second corner at a distance L along the way around the first one weakens the wave by about
 * 1 + angle sqrt(2 L / wavelength), which is the first order of the parabolic equation along a
 * reflecting wall. It counts less as it falls below that way. The offsets are positive outward.
 */
static double depth_of(const struct ray *ray, struct ray_point first, struct ray_point second)
{
    const double share = second.range_m < first.range_m
                             ? second.range_m / first.range_m
                             : (ray->range_m - second.range_m) / (ray->range_m - first.range_m);
    const double length_m = fabs(second.range_m - first.range_m) * ray->secant * share;
    if (!(length_m > end_m) || first.offset_m <= 0)
        return 0;
    const double unit_m = sqrt(ray->world->wavelength_m * length_m / 2),
                 weight = ramp((second.offset_m - first.offset_m * share) / unit_m, -1, 0);
    const double angle = first.offset_m * ray->range_m /
                         (first.range_m * (ray->range_m - first.range_m) * ray->secant);
    return weight * lesser(angle, M_PI / 2) * length_m / unit_m;
}

/* Returns the v at which the bounce from the plane between the antennas' feet passes a range. */
static double bounce_parameter(const struct ray *ray, double range_m)
{
    const struct dem *dem = &ray->world->dem;
    const double share = range_m / ray->range_m,
                 first_m =
                     ray->from_m[Z] - dem_bilinear_height(dem, ray->from_m[X], ray->from_m[Y]),
                 second_m = ray->to_m[Z] - dem_bilinear_height(dem, ray->to_m[X], ray->to_m[Y]),
                 below_m = 2 * lesser(first_m * (1 - share), second_m * share);
    return ray_parameter(ray, (struct ray_point){range_m, -below_m / ray->secant});
}

/* Returns what a block covers between two ranges, with no width yet. */
static struct screen screen_between(const struct ray *ray, const struct block *block, double from_m,
                                    double to_m)
{
    struct screen screen = {.v = ray_parameter(ray, ray_top(ray, from_m, block->top_m)),
                            .top_m = block->top_m,
                            .base_v = -INFINITY};
    if (to_m > from_m)
        screen.v = greater(screen.v, ray_parameter(ray, ray_top(ray, to_m, block->top_m)));
    if (!block_is_raised(block))
        return screen;
    screen.base_v = lesser(ray_parameter(ray, ray_top(ray, from_m, block->base_m)),
                           ray_parameter(ray, ray_top(ray, to_m, block->base_m)));
    screen.bounce_v = greater(bounce_parameter(ray, from_m), bounce_parameter(ray, to_m));
    return screen;
}

/* Where the way under a raised block is shorter, its underside is mirrored in the ray as a top. */
static struct ray_point chord_end(const struct ray *ray, const struct chord *chord, int end)
{
    const double range_m = end ? chord->to_m : chord->from_m;
    if (block_is_raised(chord->block)) {
        const struct screen screen = screen_between(ray, chord->block, chord->from_m, chord->to_m);
        if (-screen.base_v < screen.v)
            return (struct ray_point){range_m,
                                      -ray_top(ray, range_m, chord->block->base_m).offset_m};
    }
    return ray_top(ray, range_m, chord->block->top_m);
}

/* A roof right under an antenna is no edge, but a raised block may lie between the two antennas. */
static double end_parameter(const struct ray *ray, const struct chord *chord, struct ray_point end)
{
    return (end.range_m > 0 && end.range_m < ray->range_m) || block_is_raised(chord->block)
               ? ray_parameter(ray, end)
               : -INFINITY;
}

double chord_parameter(const struct ray *ray, const struct chord *chord)
{
    return greater(end_parameter(ray, chord, chord_end(ray, chord, 0)),
                   end_parameter(ray, chord, chord_end(ray, chord, 1)));
}

static void find_top(struct silhouette *silhouette, const struct ray *ray,
                     const struct chords *chords, double parameters[MAX_CHORDS])
{
    struct ray_point highest = {0};
    for (int i = 0; i < chords->count; i++) {
        parameters[i] = -INFINITY;
        for (int end = 0; end < 2; end++) {
            const struct ray_point point = chord_end(ray, &chords->items[i], end);
            const double v = end_parameter(ray, &chords->items[i], point);
            parameters[i] = greater(parameters[i], v);
            if (v > silhouette->v && v >= -CLEAR_PARAMETER) {
                silhouette->v = v;
                silhouette->top_m = chords->items[i].block->top_m;
                highest = point;
            }
        }
    }
    for (int i = 0; silhouette->v > 0 && i < 2 * chords->count; i++)
        silhouette->top_depth =
            greater(silhouette->top_depth,
                    depth_of(ray, highest, chord_end(ray, &chords->items[i / 2], i % 2)));
}

/* Along one wall the wave decays as exp(-depth) at first, of which this takes the second order. */
static void find_side_depths(double depths[2], const struct blocks *blocks,
                             const struct block *block, const struct ray *ray,
                             const struct extent widest[2])
{
    for (size_t i = 0; i < block->edge_count; i++) {
        const struct ray_point corner = ray_locate(ray, block_edges(blocks, block)[i].from);
        const enum flank side = corner.offset_m > 0;
        const struct extent *extent = &widest[side];
        if (corner.range_m <= 0 || corner.range_m >= ray->range_m || extent->far_square <= 0 ||
            isinf(extent->far_square))
            continue;
        const double depth =
            depth_of(ray, (struct ray_point){extent->far.range_m, fabs(extent->far.offset_m)},
                     (struct ray_point){corner.range_m, fabs(corner.offset_m)});
        const bool is_one_wall = extent->block->building == block->building;
        depths[side] = greater(depths[side], is_one_wall ? depth * (1 + depth / 2) : depth);
    }
}

/* Returns the first chord of a block, or the count of the chords if it has none. */
static int first_chord(const struct chords *chords, const struct block *block)
{
    int first = 0;
    while (first < chords->count && chords->items[first].block != block)
        first++;
    return first;
}

/* A raised block that the ray crosses more than once counts where it is most in the way. */
static struct screen raised_screen(const struct ray *ray, const struct chords *chords, int first)
{
    const struct chord *worst = &chords->items[first];
    for (const struct chord *chord = worst + 1; chord < chords->items + chords->count; chord++)
        if (chord->block == worst->block &&
            chord_parameter(ray, chord) > chord_parameter(ray, worst))
            worst = chord;
    return screen_between(ray, worst->block, worst->from_m, worst->to_m);
}

/* Adds the blocks of the chords, and returns the u to which they reach on the narrower side. */
static double add_crossed(struct silhouette *silhouette, const struct blocks *blocks,
                          const struct ray *ray, const struct chords *chords,
                          struct obstruction *obstruction)
{
    double parameters[MAX_CHORDS];
    find_top(silhouette, ray, chords, parameters);
    struct extent *widest = obstruction->widest;
    for (int i = chords->count; i-- > 0;) {
        const struct block *block = chords->items[i].block;
        const double v = parameters[i];
        const int first = first_chord(chords, block);
        parameters[first] = greater(parameters[first], v);
        if (first < i || (v < -CLEAR_PARAMETER && !block_is_raised(block)))
            continue;
        struct extent extents[2];
        measure(silhouette, blocks, block, ray, extents);
        struct screen screen = {.v = v, .top_m = block->top_m, .base_v = -INFINITY};
        if (block_is_raised(block))
            screen = raised_screen(ray, chords, first);
        for (int side = RIGHT; side <= LEFT; side++) {
            screen.u[side] = far_parameter(ray, &extents[side]);
            screen.leaves_area[side] = leaves_area(ray, &extents[side]);
        }
        add_screen(silhouette, screen);
        if (v <= 0)
            continue;
        obstruction->blocks[obstruction->block_count++] = block;
        for (int side = RIGHT; side <= LEFT; side++)
            if (extents[side].far_square > widest[side].far_square)
                widest[side] = extents[side];
    }
    return lesser(-far_parameter(ray, &widest[RIGHT]), far_parameter(ray, &widest[LEFT]));
}

static void note_wing(struct obstruction *obstruction, const struct extent *extent)
{
    for (int i = 0; i < obstruction->block_count && obstruction->wing_count < MAX_WINGS; i++) {
        if (obstruction->blocks[i]->building == extent->block->building) {
            obstruction->wings[obstruction->wing_count++] = *extent;
            return;
        }
    }
}

/* A wing joins the blocks in the way if no gap shows between them. */
static void join_wings(struct obstruction *obstruction, const struct ray *ray)
{
    for (int i = 0; i < obstruction->wing_count; i++) {
        const struct extent wing = obstruction->wings[i];
        struct extent *widest = &obstruction->widest[wing.far.offset_m > 0];
        const struct ray_point near = {wing.near.range_m,
                                       greater(fabs(wing.near.offset_m) - ADJOINING_M, 0)};
        if (square_at(ray, near) > widest->far_square)
            continue;
        if (wing.far_square > widest->far_square)
            *widest = wing;
        obstruction->blocks[obstruction->block_count++] = wing.block;
        obstruction->wings[i] = obstruction->wings[--obstruction->wing_count];
        i = -1;
    }
}

static void add_beside(struct silhouette *silhouette, const struct blocks *blocks,
                       const struct block *block, const struct ray *ray,
                       struct obstruction *obstruction)
{
    struct extent extents[2];
    measure(silhouette, blocks, block, ray, extents);
    for (int side = RIGHT; side <= LEFT; side++) {
        const struct extent *extent = &extents[side];
        if (isinf(extent->near_square))
            continue;
        struct screen screen =
            screen_between(ray, block, extent->near.range_m, extent->near.range_m);
        screen.u[!side] = ray_parameter(ray, extent->near);
        screen.u[side] = far_parameter(ray, extent);
        screen.leaves_area[side] = leaves_area(ray, extent);
        if (screen.v > 0 && screen.base_v < 0) {
            silhouette->nearest = lesser(silhouette->nearest, fabs(screen.u[!side]));
            note_wing(obstruction, extent);
        }
        add_screen(silhouette, screen);
    }
}

/* The two edges and the ground may all add in phase. */
double silhouette_gain_beside(const struct blocks *blocks, const struct block *block,
                              const struct ray *ray)
{
    struct extent extents[2];
    measure(NULL, blocks, block, ray, extents);
    double depths[2] = {0}, amplitude = 0;
    find_side_depths(depths, blocks, block, ray, extents);
    for (int side = RIGHT; side <= LEFT; side++)
        amplitude += M_SQRT2 / greater(M_PI * fabs(far_parameter(ray, &extents[side])), M_SQRT2) /
                     (1 + depths[side]);
    return amplitude * amplitude;
}

void silhouette_find(struct silhouette *silhouette, const struct blocks *blocks,
                     const struct ray *ray, const struct chords *chords, const double windows[2])
{
    silhouette->count = 0;
    silhouette->window = windows[1];
    silhouette->v = silhouette->top_m = -INFINITY;
    silhouette->nearest = INFINITY;
    silhouette->side_depths[RIGHT] = silhouette->side_depths[LEFT] = silhouette->top_depth = 0;
    for (int i = 0; i < STREET_SECTIONS; i++)
        silhouette->walls_m[i][RIGHT] = silhouette->walls_m[i][LEFT] = INFINITY;
    struct obstruction obstruction;
    obstruction.block_count = obstruction.wing_count = 0;
    obstruction.widest[RIGHT] = obstruction.widest[LEFT] = (struct extent){0};
    const double reach = add_crossed(silhouette, blocks, ray, chords, &obstruction);
    if (reach >= windows[1])
        return;
    double wanted =
        silhouette->v > 0 ? 2 * reach : street_reach_m / ray_fresnel_m(ray, ray->range_m / 2);
    for (int i = 0; i < obstruction.block_count; i++)
        wanted = obstruction.blocks[i]->has_neighbours ? INFINITY : wanted;
    silhouette->window = lesser(silhouette->window, greater(windows[0], wanted));
    size_t cursor = 0;
    const struct block *block;
    while ((block = blocks_next(blocks, ray, (struct corridor){silhouette->window, CLEAR_PARAMETER},
                                &cursor)))
        if (first_chord(chords, block) == chords->count)
            add_beside(silhouette, blocks, block, ray, &obstruction);
    join_wings(&obstruction, ray);
    for (int i = 0; i < obstruction.block_count; i++)
        find_side_depths(silhouette->side_depths, blocks, obstruction.blocks[i], ray,
                         obstruction.widest);
}
