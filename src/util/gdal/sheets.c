/*
 * A sheet is written out as CSV text, with a line for each of its rows. The reader of tables then
 * finds its header and its numbers, as it would in a file that was saved that way.
 */
#include "src/util/gdal/sheets.h"

#include "src/util/input/table.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>

enum { MAX_SHEET_BYTES = 256 << 20 };

static const char *const drivers[] = {"XLSX", "XLS", "ODS", NULL};

typedef LIST(char) letter_list;

void sheets_configure(void)
{
    for (const char *const *driver = drivers; *driver; driver++) {
        CPLSetConfigOption(path_printf("OGR_%s_HEADERS", *driver).text, "DISABLE");
        CPLSetConfigOption(path_printf("OGR_%s_FIELD_TYPES", *driver).text, "STRING");
    }
}

bool sheets_have_driver(const char *driver)
{
    return CSLFindString((char **)drivers, driver) >= 0;
}

/* A line break within a cell becomes a space, so that lines keep the numbers of their rows. */
static void write_row(letter_list *text, OGRFeatureH row)
{
    static const char blanks[] = " \t\r\n";
    for (int i = 0; i < OGR_F_GetFieldCount(row); i++) {
        const char *cell = OGR_F_GetFieldAsString(row, i), *end = cell + strlen(cell);
        cell += strspn(cell, blanks);
        while (end > cell && strchr(blanks, end[-1]))
            end--;
        if (i > 0)
            LIST_ADD(text, '\t');
        if (cell == end)
            continue;
        LIST_ADD(text, '"');
        for (; cell < end; cell++) {
            if (*cell == '"')
                LIST_ADD(text, '"');
            LIST_ADD(text, (char)(strchr(blanks, *cell) ? ' ' : *cell));
        }
        LIST_ADD(text, '"');
    }
    LIST_ADD(text, '\n');
}

/* The table needs table_free() even after a failure. */
static void load_sheet(struct table *table, OGRLayerH sheet, const char *path,
                       const struct column_kind *kinds, struct error *error)
{
    letter_list text = {0};
    GIntBig line = 1;
    OGR_L_ResetReading(sheet);
    for (OGRFeatureH row; !error->kind && (row = OGR_L_GetNextFeature(sheet)); OGR_F_Destroy(row)) {
        for (; line < OGR_F_GetFID(row) && line < MAX_ROWS; line++)
            LIST_ADD(&text, '\n');
        write_row(&text, row);
        line++;
        if (text.count > MAX_SHEET_BYTES)
            error_set(error, ERROR_INPUT, "%s: a sheet may hold 256 MiB of text", path);
    }
    LIST_ADD(&text, '\0');
    if (!CPLIsUTF8(text.items, -1))
        error_set(error, ERROR_INPUT, "%s: its cells are not UTF-8 text", path);
    table_parse(table, path, text.items, kinds, false, error);
}

static bool has_column(const struct table *table, const char *const *keys)
{
    FOR_EACH (const struct heading, heading, &table->headings)
        if (heading->kind && CSLFindString((char **)keys, heading->kind->key) >= 0)
            return true;
    return false;
}

void sheets_read(void *dataset, void *sheet, const char *const *keys, const char *path,
                 const struct row_visitor *rows)
{
    const int count = sheet ? 1 : GDALDatasetGetLayerCount(dataset);
    const char *read_name = NULL;
    struct warning_group others = {0};
    for (int i = 0; i < count && !rows->error->kind; i++) {
        OGRLayerH layer = sheet ? sheet : GDALDatasetGetLayer(dataset, i);
        struct table table;
        struct error error = {0};
        load_sheet(&table, layer, path, rows->kinds, &error);
        if (read_name && has_column(&table, keys)) {
            warning_group_add(&others, "'%.60s'", OGR_L_GetName(layer));
        } else if (has_column(&table, keys)) {
            read_name = OGR_L_GetName(layer);
            *rows->error = error;
            table_visit(&table, rows);
        }
        table_free(&table);
    }
    if (!read_name)
        error_set(rows->error, ERROR_INPUT,
                  "%s: no sheet has a header that names the columns, such as name, lat, lon and "
                  "height",
                  path);
    else if (rows->notes)
        note_warning_group(rows->notes, &others, path,
                           "sheet(s) besides '%.60s' have places and are not read (to choose one, "
                           "add layer: NAME)",
                           read_name);
}
