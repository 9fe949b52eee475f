/*
 * `refractivity` is one number for the surface, or a table of modified refractivity by height: a
 * list of pairs, a list of maps, or the name of a CSV file.
 */
#include "src/scene/atmosphere.h"

#include "src/util/input/table.h"
#include "src/util/input/values.h"
#include "src/util/memory.h"

#include <math.h>

/* The median over temperate land, as in ITU-R P.1812's maps. */
static const double usual_surface_refractivity = 325;

static const struct column_kind columns[] = {
    {"height", CELL_NUMBER, .aliases = "altitude z"},
    {"m", CELL_NUMBER, .aliases = "m_units refractivity modified_refractivity"},
    {0},
};

struct row_reader {
    struct atmosphere *atmosphere;
    struct error *error;
};

static void add_row(void *context, const struct node *node)
{
    const struct row_reader *reader = context;
    struct error *error = reader->error;
    const bool is_pair = node->kind == NODE_LIST && node->children.count == 2;
    if (!is_pair && node->kind != NODE_MAP) {
        error_at(
            error, node->origin,
            "a row of 'refractivity' is a height and a modified refractivity, such as [20 m, 330]");
        return;
    }
    if (!is_pair)
        value_check_keys(node, WORDS("height", "m"), error);
    const struct refractivity_row row = {
        value_in_range(is_pair ? node->children.items : value_require(node, "height", error),
                       UNIT_LENGTH, -500, 1e5, error),
        value_in_range(is_pair ? node->children.items + 1 : value_require(node, "m", error),
                       UNIT_NONE, -1000, 20000, error)};
    const size_t count = reader->atmosphere->rows.count;
    if (count > 0 && row.altitude_m <= reader->atmosphere->rows.items[count - 1].altitude_m)
        error_at(error, node->origin,
                 "the heights of 'refractivity' must rise, but %g m follows %g m; sort the rows by "
                 "height",
                 row.altitude_m, reader->atmosphere->rows.items[count - 1].altitude_m);
    LIST_ADD(&reader->atmosphere->rows, row);
}

void atmosphere_read(struct atmosphere *atmosphere, const struct node *root, const char *scene_path,
                     input_files *files, struct error *error)
{
    const struct node *troposcatter = node_get(root, "troposcatter"),
                      *node = node_get(root, "refractivity");
    atmosphere->has_troposcatter = !troposcatter || value_switch(troposcatter, error);
    atmosphere->surface_refractivity = usual_surface_refractivity;
    if (!node)
        return;
    if (node->kind == NODE_TEXT && !isnan(number_from_text(node->text, UNIT_NONE))) {
        atmosphere->surface_refractivity = value_in_range(node, UNIT_NONE, 200, 500, error);
        return;
    }
    struct row_reader reader = {atmosphere, error};
    if (node->kind == NODE_TEXT)
        table_read(input_files_add(files, scene_path, node, error), columns, add_row, &reader,
                   error);
    for (size_t i = 0; node->kind != NODE_TEXT && i < value_count(node, error); i++)
        add_row(&reader, &node->children.items[i]);
    if (atmosphere->rows.count < 2)
        error_at(error, node->origin,
                 "a table of 'refractivity' needs at least two rows, such as [[0 m, 340], [100 m, "
                 "352]]");
}
