/*
 * Layers are loaded by src/geo/clutter; this file adds the scene's own obstacles. A thin box that
 * lets waves through becomes a wall or a floor, and any other box is an opaque solid.
 */
#include "src/geo/world/load_clutter.h"

#include "src/geo/clutter/vector.h"

#include <assert.h>
#include <string.h>

/* A wall with a penetration loss above this counts as opaque. */
static const double opaque_db = 60;

static struct path line_of(const struct obstacle_spec *spec)
{
    return origin_text((struct origin){spec->origin.file, spec->origin.line, 0});
}

/* Makes a wall or a floor of a box that is much thinner one way than the others. */
static bool add_as_slab(struct world *world, const struct obstacle *box, int thin)
{
    const double *from = box->from_m, *to = box->to_m, thickness_m = to[thin] - from[thin];
    for (int axis = 0; axis < AXES; axis++)
        if (thickness_m == 0 || (axis != thin && to[axis] - from[axis] < 2 * thickness_m))
            return false;
    struct clutter *clutter = world->clutter;
    const double middle_m = (from[thin] + to[thin]) / 2;
    const struct shape_properties properties = {
        text_list_add(&clutter->names, "the obstacle %s", origin_phrase(box->spec->origin).text),
        from[Z], thin == Z ? middle_m : to[Z],
        .kind = clutter_slab(clutter, &box->spec->material, thickness_m, thin == Z)};
    if (thin == Z) { /* the even-odd test needs only the edges that run north */
        const struct edge sides[] = {{{from[X], from[Y]}, {from[X], to[Y]}},
                                     {{to[X], from[Y]}, {to[X], to[Y]}}};
        shapes_add(&clutter->floors, properties, sides, 2);
    } else {
        struct edge line = {{from[X], from[Y]}, {to[X], to[Y]}};
        line.from[thin] = line.to[thin] = middle_m;
        shapes_add(&clutter->walls, properties, &line, 1);
    }
    return true;
}

static void add_obstacle(struct world *world, struct obstacle box, struct notes *notes)
{
    int thin = X;
    for (int axis = Y; axis < AXES; axis++)
        if (box.to_m[axis] - box.from_m[axis] < box.to_m[thin] - box.from_m[thin])
            thin = axis;
    const struct material *material = &box.spec->material;
    const double loss_db = material_loss_db_m(material, world->scene->frequency_hz) *
                           (box.to_m[thin] - box.from_m[thin]);
    const bool is_penetrable = material->conductivity_s_m < 1e3 && loss_db < opaque_db;
    box.is_solid = !is_penetrable || !add_as_slab(world, &box, thin);
    if (box.is_solid && is_penetrable && loss_db < opaque_db / 2)
        note_warning(
            notes,
            "%s: a box that is no wall is opaque, but this one would let the signal through; "
            "levels behind it are too low",
            line_of(box.spec).text);
    box.material = clutter_material(world->clutter, material);
    LIST_ADD(&world->obstacles, box);
}

static bool place_obstacle(struct world *world, const struct obstacle_spec *spec,
                           struct notes *notes, struct error *error)
{
    struct rectangle plan = rectangle_empty();
    double from_m[2], to_m[2];
    if (!frame_locate(&world->frame, spec->corners[0], from_m) ||
        !frame_locate(&world->frame, spec->corners[1], to_m))
        return fail_at(error, spec->origin, "this obstacle has no place on the map");
    rectangle_include(&plan, from_m);
    rectangle_include(&plan, to_m);
    if (!rectangles_overlap(&plan, &world->area) ||
        (world->has_ground && spec->top_m < world->statistics.lowest_m)) {
        note_warning(notes, "%s: this obstacle is outside the area or below the ground",
                     line_of(spec).text);
        return true;
    }
    if (world->is_planar) { /* on a profile, everything extends without end along y */
        plan.to[Y] = 1e6;
        plan.from[Y] = -plan.to[Y];
    }
    const struct obstacle box = {.spec = spec,
                                 .from_m = {plan.from[X], plan.from[Y], spec->base_m},
                                 .to_m = {plan.to[X], plan.to[Y], spec->top_m}};
    add_obstacle(world, box, notes);
    return true;
}

/* Tells whether any foliage or land cover in the area has this specific attenuation. */
static bool has_canopy_with(const struct clutter *clutter, double loss_db_m)
{
    FOR_EACH (const struct shape, tree, &clutter->foliage.all)
        if (tree->properties.loss_db_m == loss_db_m)
            return true;
    const struct cover *cover = &clutter->cover;
    for (size_t i = 0; cover->nodes && i < cover->class_count; i++)
        if (cover->classes[i].height_m > 0 && cover->classes[i].loss_db_m == loss_db_m &&
            memchr(cover->nodes, (int)i + 1, (size_t)cover->size[X] * (size_t)cover->size[Y]))
            return true;
    return false;
}

static void warn_of_foliage_band(const struct world *world, struct notes *notes)
{
    const double hz = world->scene->frequency_hz, loss_db_m = woodland_loss_db_m(hz);
    if ((hz < WOODLAND_MIN_MHZ * 1e6 || hz > WOODLAND_MAX_MHZ * 1e6) &&
        has_canopy_with(world->clutter, loss_db_m))
        note_warning(notes,
                     "the loss in foliage follows ITU-R P.833's measurements from %d to %d MHz "
                     "only; it is extrapolated to %.2g dB/m at %s, so set 'attenuation' if you "
                     "know it",
                     WOODLAND_MIN_MHZ, WOODLAND_MAX_MHZ, loss_db_m, format_amount(hz, "Hz").text);
}

static void warn_of_extrapolation(struct world *world, struct notes *notes)
{
    const struct radio_scene *scene = world->scene;
    struct clutter *clutter = world->clutter;
    clutter_material(clutter, &scene->ground);
    for (size_t i = 0; i < scene->layers.classes.count; i++)
        clutter_material(clutter, &scene->layers.classes.items[i].ground);
    const double ghz = scene->frequency_hz / 1e9;
    FOR_EACH (const struct material, material, &clutter->materials)
        if (material->max_ghz > 0 && (ghz < material->min_ghz || ghz > material->max_ghz))
            note_warning(notes,
                         "ITU-R P.2040 gives the constants of %s from %g to %g GHz only; they are "
                         "extrapolated to %s",
                         material->name, material->min_ghz, material->max_ghz,
                         format_amount(scene->frequency_hz, "Hz").text);
}

bool world_load_clutter(struct world *world, struct notes *notes, struct error *error)
{
    assert(world->dem.heights_m);
    const struct radio_scene *scene = world->scene;
    const struct layer_context context = {&world->frame,     &world->area, &world->dem,
                                          world->has_ground, notes,        error};
    const bool has_cover = scene->layers.cover_paths.count > 0;
    if (!world->has_ground && has_cover)
        return fail_at(error, scene->layers.cover_origin,
                       "land cover needs terrain, such as {flat: 0}");
    bool ok = !has_cover || cover_load(&world->clutter->cover, &scene->layers, &context);
    for (size_t i = 0; ok && i < scene->obstacles.count; i++)
        ok = place_obstacle(world, &scene->obstacles.items[i], notes, error);
    ok = ok && vector_load(world->clutter, &scene->layers, &context);
    if (!world->has_ground && world->clutter->buildings.all.count > 0)
        note_warning(notes, "the scene has no terrain, so the buildings have no ground to stand on "
                            "and go down without end; add 'terrain: {flat: 0}'");
    clutter_index(world->clutter, &world->area);
    warn_of_extrapolation(world, notes);
    warn_of_foliage_band(world, notes);
    return ok;
}
