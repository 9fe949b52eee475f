/*
 * Reads the keys `buildings`, `foliage`, `walls` and `land_cover`, and fills in their defaults. A
 * layer is a file name or a map of options, and each of the first three keys takes one or a list.
 */
#include "src/scene/layers.h"

#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#define FILE_KEYS "file", "layer", "crs", "height", "default_height", "unit", "base"
#define STRUCTURE_KEYS "storeys", "storey_height", "material", "material_field", "thickness"

const char *const layer_kind_names[] = {"buildings", "foliage", "walls"};

static const struct quantity size_range = {UNIT_LENGTH, 1e-4, 1000},
                             height_range = {UNIT_LENGTH, 0, 1000};
static const struct quantity attenuation = {UNIT_ATTENUATION, 0, 100};

struct layer_reader {
    struct layers *layers;
    double frequency_hz;
    const char *scene_path;
    input_files *files;
    struct error *error;
};

/* Reads a length. Text that is not a length names a field. */
static struct measure read_measure(const struct node *node, struct quantity allowed,
                                   double default_m, struct error *error)
{
    if (node && node->text && isnan(number_from_text(node->text, UNIT_LENGTH)))
        return (struct measure){value_text(node, NULL, error), NAN, default_m};
    return (struct measure){NULL, value_number(node, allowed, NAN, error), default_m};
}

static bool check_layer_keys(const struct node *item, enum layer_kind kind, struct error *error)
{
    if (kind == LAYER_FOLIAGE)
        return value_check_keys(item, WORDS(FILE_KEYS, "radius", "attenuation"), error);
    return value_check_keys(item, WORDS(FILE_KEYS, STRUCTURE_KEYS), error);
}

static void read_vector(const struct layer_reader *reader, const struct node *item,
                        enum layer_kind kind)
{
    struct error *error = reader->error;
    if (item->kind != NODE_TEXT && !check_layer_keys(item, kind, error))
        return;
    const struct node *file = item->kind == NODE_TEXT ? item : value_require(item, "file", error);
    struct layer_spec spec = {.kind = kind, .origin = item->origin};
    spec.path = input_files_add(reader->files, reader->scene_path, file, error);
    spec.layer = value_text(node_get(item, "layer"), NULL, error);
    spec.crs = value_text(node_get(item, "crs"), NULL, error);

    const double default_height_m = kind == LAYER_WALLS ? 3 : 10;
    spec.height = read_measure(
        node_get(item, "height"), size_range,
        value_number(node_get(item, "default_height"), size_range, default_height_m, error), error);
    spec.base = read_measure(node_get(item, "base"), height_range, 0, error);
    spec.thickness = read_measure(node_get(item, "thickness"), size_range, 0.2, error);
    spec.radius = read_measure(node_get(item, "radius"), size_range, 3, error);
    spec.unit_m = value_choice(node_get(item, "unit"), WORDS("m", "ft"), error) ? 0.3048 : 1;
    spec.has_unit = node_get(item, "unit") != NULL;
    spec.storeys_field = value_text(node_get(item, "storeys"), NULL, error);
    spec.storey_m = value_number(node_get(item, "storey_height"), size_range, 3, error);
    spec.material = material_read(node_get(item, "material"), "concrete", error);
    spec.material_field = value_text(node_get(item, "material_field"), NULL, error);
    spec.loss_db_m = value_number(node_get(item, "attenuation"), attenuation,
                                  woodland_loss_db_m(reader->frequency_hz), error);
    LIST_ADD(&reader->layers->vectors, spec);
}

static const struct column_kind class_columns[] = {
    {"value", CELL_NUMBER, .aliases = "class code"},
    {"height", .cells = CELL_NUMBER},
    {"attenuation", .cells = CELL_NUMBER},
    {.key = "ground"},
    {0},
};

static void add_class(void *context, const struct node *row)
{
    const struct layer_reader *reader = context;
    struct error *error = reader->error;
    struct cover_class class = {.has_ground = node_get(row, "ground") != NULL};
    class.value = (int)value_number(value_require(row, "value", error),
                                    (struct quantity){UNIT_WHOLE, -1e9, 1e9}, 0, error);
    class.height_m = value_number(node_get(row, "height"), height_range, 0, error);
    class.loss_db_m = value_number(node_get(row, "attenuation"), attenuation,
                                   woodland_loss_db_m(reader->frequency_hz), error);
    class.ground = material_read(node_get(row, "ground"), "average", error);
    for (size_t i = 0; i < reader->layers->classes.count; i++)
        if (reader->layers->classes.items[i].value == class.value)
            error_at(error, row->origin, "the class %d is listed twice", class.value);
    if (reader->layers->classes.count == MAX_COVER_CLASSES)
        error_at(error, row->origin, "there are more than %d classes", MAX_COVER_CLASSES);
    else
        LIST_ADD(&reader->layers->classes, class);
}

/* A class of a published legend. A legend ends with the value 0. */
struct legend_class {
    int value, height_m;
    enum { NATURAL, WETLAND, BUILT_UP } kind;
};

/* Trees and towns have the representative heights of ITU-R P.2108. */
static const struct legend_class worldcover[] = {
    {10, 15, NATURAL},  {20, 2, NATURAL},  {30, 0, NATURAL},  {40, 0, NATURAL},
    {50, 10, BUILT_UP}, {60, 0, NATURAL},  {70, 0, NATURAL},  {80, 0, NATURAL},
    {90, 0, WETLAND},   {95, 15, WETLAND}, {100, 0, NATURAL}, {0}};
static const struct legend_class nlcd[] = {
    {11, 0, NATURAL},   {12, 0, NATURAL},   {21, 0, NATURAL},
    {22, 10, BUILT_UP}, {23, 10, BUILT_UP}, {24, 15, BUILT_UP},
    {31, 0, NATURAL},   {41, 15, NATURAL},  {42, 15, NATURAL},
    {43, 15, NATURAL},  {51, 0, NATURAL},   {52, 2, NATURAL},
    {71, 0, NATURAL},   {72, 0, NATURAL},   {73, 0, NATURAL},
    {74, 0, NATURAL},   {81, 0, NATURAL},   {82, 0, NATURAL},
    {90, 15, WETLAND},  {95, 0, WETLAND},   {0}};

/* Where the scene has the buildings themselves, a canopy in their place would count them twice. */
static void add_legend(const struct layer_reader *reader, const struct legend_class *legend)
{
    bool has_buildings = false;
    FOR_EACH (const struct layer_spec, spec, &reader->layers->vectors)
        has_buildings |= spec->kind == LAYER_BUILDINGS;
    for (; legend->value; legend++) {
        const bool is_wet = legend->kind == WETLAND;
        LIST_ADD(
            &reader->layers->classes,
            (struct cover_class){legend->value,
                                 legend->kind == BUILT_UP && has_buildings ? 0 : legend->height_m,
                                 woodland_loss_db_m(reader->frequency_hz), is_wet,
                                 *material_named(is_wet ? "wet" : "average")});
    }
}

static void read_cover(struct layer_reader *reader, const struct node *node)
{
    struct error *error = reader->error;
    if (!value_check_keys(node, WORDS("file", "classes", "crs"), error))
        return;
    struct layers *layers = reader->layers;
    layers->cover_origin = node->origin;
    const struct node *file = value_require(node, "file", error);
    const bool is_list = file && file->kind == NODE_LIST && file->children.count > 0;
    for (size_t i = 0; i < (is_list ? file->children.count : 1); i++)
        LIST_ADD(&layers->cover_paths,
                 input_files_add(reader->files, reader->scene_path,
                                 is_list ? &file->children.items[i] : file, error));
    layers->cover_crs = value_text(node_get(node, "crs"), NULL, error);
    const struct node *classes = value_require(node, "classes", error);
    if (!classes)
        return;
    const char *name = classes->kind == NODE_TEXT ? classes->text : "";
    if (!strcasecmp(name, "worldcover") || !strcasecmp(name, "nlcd")) {
        add_legend(reader, strcasecmp(name, "nlcd") ? worldcover : nlcd);
        return;
    }
    if (classes->kind == NODE_TEXT) {
        table_read(input_files_add(reader->files, reader->scene_path, classes, error),
                   class_columns, add_class, reader, error);
        return;
    }
    for (size_t i = 0; i < value_count(classes, error); i++)
        if (value_check_keys(&classes->children.items[i],
                             WORDS("value", "name", "height", "attenuation", "ground"), error))
            add_class(reader, &classes->children.items[i]);
}

void layers_read(struct layers *layers, const struct node *root, double frequency_hz,
                 const char *scene_path, input_files *files, struct error *error)
{
    struct layer_reader reader = {layers, frequency_hz, scene_path, files, error};
    for (int kind = 0; kind < LAYER_KINDS; kind++) {
        const struct node *node = node_get(root, layer_kind_names[kind]);
        for (size_t i = 0; node && node->kind == NODE_LIST && i < node->children.count; i++)
            read_vector(&reader, &node->children.items[i], kind);
        if (node && node->kind != NODE_LIST)
            read_vector(&reader, node, kind);
    }
    read_cover(&reader, node_get(root, "land_cover"));
}

void layers_free(struct layers *layers)
{
    free(layers->vectors.items);
    free(layers->cover_paths.items);
    free(layers->classes.items);
}

const struct layer_spec *layers_first_structure(const struct layers *layers)
{
    for (size_t i = 0; i < layers->vectors.count; i++)
        if (layers->vectors.items[i].kind != LAYER_FOLIAGE)
            return &layers->vectors.items[i];
    return NULL;
}
