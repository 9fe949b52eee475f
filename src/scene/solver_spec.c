/* Each key that only one solver honours decides between the two, or is an error with the other. */
#include "src/scene/solver_spec.h"

#include "base/numbers.h"
#include "src/scene/radio_scene.h"
#include "src/util/input/values.h"

static const double march_band_hz[2] = {30e6, 40e9};

struct lattice_need {
    bool holds;
    const char *key, *reason;
};

/* Returns the first thing in the scene that only the lattice can do, or one with no key. */
static struct lattice_need first_lattice_need(const struct radio_scene *scene)
{
    bool has_walls = false;
    for (size_t i = 0; i < scene->layers.vectors.count; i++)
        has_walls |= scene->layers.vectors.items[i].kind == LAYER_WALLS;
    const struct lattice_need needs[] = {
        {scene->cell_m > 0, "cell", "the scene sets 'cell'"},
        {scene->method == METHOD_VOLUME, "method", "the scene sets 'method: volume'"},
        {has_walls, "walls", "the scene has 'walls'"},
        {scene->obstacles.count > 0, "obstacles", "the scene has 'obstacles'"},
        {scene->views.slices.count > 0, "slices", "the scene asks for 'slices'"},
        {scene->views.field, "field", "the scene asks for the 'field'"},
        {scene->views.animation, "animation", "the scene asks for an 'animation'"},
        {scene->views.impulse_response, "impulse_response",
         "the scene asks for an 'impulse_response'"},
        {scene->together, "transmit", "the scene sets 'transmit: together'"},
        {scene->ceiling_m > 0, "ceiling", "the scene sets a 'ceiling'"},
        {scene->keep_echoes, "echoes", "the scene sets 'echoes: all'"},
        {scene->terrain.kind == TERRAIN_NONE, "terrain", "the scene has no 'terrain'"},
        {scene->frequency_hz < march_band_hz[0] || scene->frequency_hz > march_band_hz[1],
         "frequency", "the 'frequency' is outside 30 MHz to 40 GHz"},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++)
        if (needs[i].holds)
            return needs[i];
    return (struct lattice_need){0};
}

bool solver_spec_needs_lattice(const struct radio_scene *scene)
{
    return first_lattice_need(scene).key != NULL;
}

struct solver_spec solver_spec_read(const struct radio_scene *scene, const struct node *root,
                                    struct error *error)
{
    const struct node *node = node_get(root, "solver");
    const struct lattice_need need = first_lattice_need(scene);
    const enum solver_kind kind = value_choice(node, WORDS("auto", "lattice", "march"), error);
    struct solver_spec spec = {kind, "the scene asks for it", kind != SOLVER_AUTO,
                               node_get(root, "troposcatter") &&
                                   scene->atmosphere.has_troposcatter};
    if (spec.kind == SOLVER_MARCH && need.key)
        error_at(error, node_get(root, need.key) ? node_get(root, need.key)->origin : node->origin,
                 "'solver: march' cannot be used, because %s, which needs the lattice; change "
                 "that, or set 'solver: auto'",
                 need.reason);
    if (kind == SOLVER_AUTO && need.key) {
        spec.kind = SOLVER_LATTICE;
        spec.reason = need.reason;
    } else if (kind == SOLVER_AUTO &&
               (scene->atmosphere.rows.count > 0 || !layers_first_structure(&scene->layers))) {
        spec.kind = SOLVER_MARCH;
        spec.reason = scene->atmosphere.rows.count ? "the scene has a table of 'refractivity'"
                                                   : "the terrain is open";
    }
    if (spec.kind == SOLVER_LATTICE && scene->atmosphere.rows.count > 0)
        error_at(error, node_get(root, "refractivity")->origin,
                 "a table of 'refractivity' needs the march, but the solver is the lattice, "
                 "because %s; change that, or use 'k_factor'",
                 spec.reason);
    return spec;
}
