/*
 * Reads the keys of a lattice scene. It rejects what cannot be run: cells outside the lattice,
 * unstable coefficients, and keys that belong to the other equation.
 */
#include "src/scene/lattice_scene.h"

#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>

const char *const boundary_names[] = {"periodic", "fixed", "absorbing", "closed", NULL};
const char *const start_names[] = {"rest", "regularized", "raw", NULL};

static void read_indices(const struct node *node, int min, int indices[AXES], struct error *error)
{
    double numbers[AXES] = {0};
    value_numbers(node, (struct quantity){UNIT_WHOLE, min, 1e6}, AXES, AXES, numbers, error);
    for (int axis = 0; axis < AXES; axis++)
        indices[axis] = (int)numbers[axis];
}

static void read_cell(const struct lattice_scene *scene, const struct node *item, int at[AXES],
                      struct error *error)
{
    const int *size = scene->cells.to;
    read_indices(value_require(item, "at", error), 0, at, error);
    if (!box_contains(&scene->cells, at))
        error_at(error, item->origin,
                 "[%d, %d, %d] is outside the lattice of %d x %d x %d; cells count from 0", at[X],
                 at[Y], at[Z], size[X], size[Y], size[Z]);
}

/*
 * Reads a diffusion coefficient. The explicit scheme is stable only if a step takes no more from a
 * cell than it holds. An axis of one cell has no links, unless they lead to a fixed boundary.
 */
static double read_coefficient(const struct lattice_scene *scene, const struct node *map,
                               double fallback, struct error *error)
{
    const struct node *node = node_get(map, "coefficient");
    const double coefficient =
        value_number(node, (struct quantity){UNIT_NONE, 0, 1e30}, fallback, error);
    int links = 0;
    for (int axis = 0; axis < AXES; axis++)
        links += scene->cells.to[axis] > 1 || scene->boundary == BOUNDARY_FIXED ? 2 : 0;
    if (node && coefficient * links > 1)
        error_at(error, node->origin,
                 "the coefficient %g is unstable: on this lattice it must be at most 1/%d; take "
                 "more steps with a smaller one",
                 coefficient, links);
    return coefficient;
}

static void reject_other_equation(const struct lattice_scene *scene, const struct node *map,
                                  struct error *error)
{
    const char *const *key = scene->diffuses
                                 ? WORDS("impedance", "permittivity", "start", "send_threshold")
                                 : WORDS("coefficient");
    for (; *key; key++)
        if (node_get(map, *key))
            error_at(error, node_get(map, *key)->origin, "%s needs 'equation: %s'", *key,
                     scene->diffuses ? "wave" : "diffusion");
}

static void read_region(struct lattice_scene *scene, const struct node *item, struct error *error)
{
    if (!value_check_keys(item, WORDS("from", "to", "impedance", "permittivity", "coefficient"),
                          error))
        return;
    reject_other_equation(scene, item, error);
    struct region region;
    read_indices(value_require(item, "from", error), 0, region.cells.from, error);
    read_indices(value_require(item, "to", error), 0, region.cells.to, error);
    region.impedance = value_of_key(item, "impedance", UNIT_NONE, 1e-6, 1e6, 0, error);
    region.coefficient = read_coefficient(scene, item, NAN, error);
    /* Below 1 the wave would outrun the lattice. */
    region.permittivity = value_of_key(item, "permittivity", UNIT_NONE, 1, 1e6, 0, error);
    for (int axis = 0; axis < AXES; axis++)
        if (box_length(&region.cells, axis) <= 0 || region.cells.to[axis] > scene->cells.to[axis])
            error_at(error, item->origin, "along %c a region needs from < to <= %d, the size",
                     "xyz"[axis], scene -> cells.to[axis]);
    LIST_ADD(&scene->regions, region);
}

static void read_source(struct lattice_scene *scene, const struct node *item, struct error *error)
{
    if (!value_check_keys(item, WORDS("at", "voltage"), error))
        return;
    struct source source;
    read_cell(scene, item, source.at, error);
    source.voltage = value_of_key(item, "voltage", UNIT_NONE, -1e30, 1e30, 1, error);
    LIST_ADD(&scene->sources, source);
}

static void read_probe(struct lattice_scene *scene, const struct node *item, struct error *error)
{
    if (!value_check_keys(item, WORDS("name", "at"), error))
        return;
    struct probe_spec probe = {.label = label_read(item, "p", scene->probes.count, error)};
    read_cell(scene, item, probe.at, error);
    LIST_ADD(&scene->probes, probe);
}

static void read_each(struct lattice_scene *scene, const struct node *list,
                      void (*read)(struct lattice_scene *, const struct node *, struct error *),
                      struct error *error)
{
    for (size_t i = 0; i < value_count(list, error); i++)
        read(scene, &list->children.items[i], error);
}

static void check_sources(const struct lattice_scene *scene, const struct node *list,
                          struct error *error)
{
    double sum = 0, magnitude = 0;
    for (size_t i = 0; i < scene->sources.count; i++) {
        sum += scene->sources.items[i].voltage;
        magnitude += fabs(scene->sources.items[i].voltage);
    }
    if (magnitude < 1e-30)
        error_at(error, list->origin, "there is no source with a voltage");
    if (scene->start == START_REGULARIZED && scene->boundary == BOUNDARY_PERIODIC &&
        fabs(sum) > 1e-9 * magnitude)
        error_at(error, list->origin,
                 "on a periodic lattice, 'start: regularized' needs source voltages that sum to "
                 "zero; these sum to %g",
                 sum);
}

void lattice_scene_read(struct lattice_scene *scene, const struct node *root, struct error *error)
{
    value_check_keys(root,
                     WORDS("lattice", "equation", "coefficient", "start", "threshold",
                           "send_threshold", "regions", "sources", "probes", "format"),
                     error);
    const struct node *lattice = value_require(root, "lattice", error);
    const struct node *sources = value_require(root, "sources", error);
    if (!value_check_keys(lattice, WORDS("size", "steps", "boundary"), error) || !sources)
        return;
    scene->origin = lattice->origin;
    read_indices(value_require(lattice, "size", error), 1, scene->cells.to, error);
    scene->steps =
        (int)value_in_range(value_require(lattice, "steps", error), UNIT_WHOLE, 0, 1e8, error);
    scene->boundary = value_choice(node_get(lattice, "boundary"), boundary_names, error);
    scene->start = value_choice(node_get(root, "start"), start_names, error);
    scene->threshold = threshold_read(root, THRESHOLD_OFF, error);

    scene->diffuses = value_choice(node_get(root, "equation"), WORDS("wave", "diffusion"), error);
    reject_other_equation(scene, root, error);
    scene->coefficient = read_coefficient(scene, root, 0.1, error);
    if (scene->boundary == (scene->diffuses ? BOUNDARY_ABSORBING : BOUNDARY_CLOSED))
        error_at(error, node_get(lattice, "boundary")->origin, "%s",
                 scene->diffuses
                     ? "diffusion has no absorbing boundary; a fixed one takes all that reaches it"
                     : "a closed boundary needs 'equation: diffusion'");
    scene->send_threshold = value_of_key(root, "send_threshold", UNIT_NONE, -1, 1e30, -1, error);

    read_each(scene, node_get(root, "regions"), read_region, error);
    read_each(scene, sources, read_source, error);
    read_each(scene, node_get(root, "probes"), read_probe, error);
    check_sources(scene, sources, error);
    labels_check_unique(scene->probes.items, scene->probes.count, sizeof(struct probe_spec), error);
}

void lattice_scene_free(struct lattice_scene *scene)
{
    for (size_t i = 0; i < scene->probes.count; i++)
        free(scene->probes.items[i].label.name);
    free(scene->regions.items);
    free(scene->sources.items);
    free(scene->probes.items);
}
