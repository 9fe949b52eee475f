/*
 * The reader is chosen by the file's extension, and for an unusual one by asking GDAL. SPLAT!'s QTH
 * files are read here: four lines with a name, a latitude, a longitude and a height above ground.
 */
#include "src/scene/site_file.h"

#include "src/util/input/degrees.h"
#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { QTH_NAME, QTH_LAT, QTH_LON, QTH_HEIGHT, QTH_LINES };

/* Cuts the next line out of a text, without the blanks around it or what follows one of `ends`. */
static char *cut_line(char **text, const char *ends)
{
    char *line = *text + strspn(*text, " \t"), *end = line + strcspn(line, ends);
    *text = end + strcspn(end, "\n");
    *text += **text != '\0';
    while (end > line && strchr(" \t", end[-1]))
        end--;
    *end = '\0';
    return line;
}

/* SPLAT! counts longitude west, up to a full turn either way. A named hemisphere is believed. */
static char *qth_longitude(const char *text)
{
    const double west = degrees_from_text(text, LONGITUDE);
    if (!(fabs(west) <= 360) || strpbrk(text, "EWew"))
        return text_printf("%s", text);
    return text_printf(fabs(west) > 180 ? "%.9f" : "%.17g", 0 - remainder(west, 360));
}

static bool read_qth(const char *path, const struct row_visitor *rows)
{
    static char *const keys[QTH_LINES] = {"name", "lat", "lon", "height"};
    char *text = file_read_text(path, rows->error), *next = text;
    if (!text)
        return false;
    struct node cells[QTH_LINES];
    for (int i = 0; i < QTH_LINES; i++) {
        cells[i] = (struct node){.origin = {path, i + 1, 0},
                                 .key = keys[i],
                                 .text = cut_line(&next, i == QTH_NAME ? "\n" : "\n;#")};
        if (!*cells[i].text)
            error_at(rows->error, cells[i].origin,
                     "a QTH file has four lines: a name, a latitude, a longitude and a height");
    }
    struct node *lon = &cells[QTH_LON], *height = &cells[QTH_HEIGHT];
    lon->text = qth_longitude(lon->text);
    height->text = text_printf("%s%s", height->text, *value_unit(height) ? "" : " ft");
    if (!rows->error->kind)
        rows->on_row(rows->context, &(struct node){NODE_MAP, cells->origin,
                                                   .children = {cells, QTH_LINES, QTH_LINES}});
    free(lon->text);
    free(height->text);
    free(text);
    return !rows->error->kind;
}

static bool ends_with_any(const char *path, const char *const *endings)
{
    while (*endings && !path_ends_with(path, *endings))
        endings++;
    return *endings != NULL;
}

/* Some programs save plain text under the name of a workbook. A true one is a zip or OLE file. */
static bool is_workbook(const char *path)
{
    FILE *file = fopen(path, "rb");
    char start[3] = "";
    const bool is_read = file && fread(start, 1, 2, file) == 2;
    if (file)
        fclose(file);
    return !is_read || !strcmp(start, "PK") || !strcmp(start, "\xd0\xcf");
}

/* The usual extensions settle it, so that a damaged file is refused for GDAL's reason. */
static bool is_for_gdal(const char *path)
{
    if (ends_with_any(path, WORDS(".xlsx", ".xls", ".ods")))
        return is_workbook(path);
    return ends_with_any(
               path, WORDS(".kml", ".kmz", ".gpx", ".geojson", ".json", ".shp", ".gpkg", ".zip")) ||
           (!ends_with_any(path, WORDS(".csv", ".tsv", ".txt", ".qth")) && points_recognize(path));
}

bool site_file_read(struct point_file *file, const struct row_visitor *rows)
{
    if (is_for_gdal(file->path))
        return points_read(file, rows);
    if (file->layer)
        return fail_input(rows->error, "%s: this kind of file has no layers", file->path);
    if (path_ends_with(file->path, ".qth"))
        return read_qth(file->path, rows);
    struct table table;
    const bool ok = table_load(&table, file->path, rows->kinds, false, rows->error) &&
                    table_visit(&table, rows);
    table_free(&table);
    return ok;
}
