/*
 * Parsers for the two formats, which the file's extension tells apart. Both convert their rows to
 * relative field strength and sort them by angle, so that a look-up is a binary search.
 */
#include "src/scene/pattern.h"

#include "base/files.h"
#include "src/util/input/file.h"
#include "src/util/input/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct lines {
    char *text, *rest;
    struct origin origin;
};

static bool lines_open(struct lines *lines, const char *path, struct error *error)
{
    char *text = file_read_text(path, error);
    *lines = (struct lines){text, text, {path, 0, 0}};
    return text != NULL;
}

/*
 * Returns the next line that is not blank, or NULL. Decimal commas, as in files from Europe, become
 * points, and semicolons become spaces.
 */
static char *next_line(struct lines *lines)
{
    while (lines->rest) {
        char *line = strsep(&lines->rest, "\n");
        lines->origin.line++;
        line += strspn(line, " \t");
        for (char *mark = line; (mark = strpbrk(mark, ",;"));)
            *mark = *mark == ',' ? '.' : ' ';
        if (*line)
            return line;
    }
    return NULL;
}

/* Reads up to two numbers from the start of a line, and returns how many it found. */
static int read_pair(const char *line, double numbers[2])
{
    for (int i = 0; i < 2; i++) {
        char *end;
        double number = strtod(line, &end);
        if (end == line || !isfinite(number))
            return i;
        numbers[i] = number;
        line = end;
    }
    return 2;
}

static double wrap_deg(double angle_deg)
{
    return angle_deg - 360 * floor(angle_deg / 360);
}

static int compare_samples(const void *left, const void *right)
{
    const struct cut_sample *a = left, *b = right;
    if (a->angle_deg != b->angle_deg)
        return a->angle_deg < b->angle_deg ? -1 : 1;
    return (a->field > b->field) - (a->field < b->field);
}

static void read_msi_cut(struct lines *lines, const char *heading, pattern_cut *cut,
                         struct error *error)
{
    const struct origin start = lines->origin;
    const long count = strtol(heading + strcspn(heading, " \t"), NULL, 10);
    for (long i = 0; i < count && !error->kind; i++) {
        const char *line = next_line(lines);
        double pair[2];
        if (!line || read_pair(line, pair) < 2)
            error_at(error, line ? lines->origin : start,
                     "the cut on line %d promises %ld rows of an angle and a loss, but has %ld",
                     start.line, count, i);
        else /* some makers write gains below the peak, and not losses */
            LIST_ADD(cut, (struct cut_sample){wrap_deg(pair[0]), pow(10, -fabs(pair[1]) / 20)});
    }
    LIST_SORT(cut, compare_samples);
}

/* The gain is in dBd unless the line says dBi. */
static void read_msi(struct pattern *pattern, struct error *error)
{
    struct lines lines;
    if (!lines_open(&lines, pattern->path, error))
        return;
    for (const char *line; !error->kind && (line = next_line(&lines));) {
        double gain[2] = {0};
        if (!strncasecmp(line, "HORIZONTAL", 10))
            read_msi_cut(&lines, line, &pattern->horizontal, error);
        else if (!strncasecmp(line, "VERTICAL", 8))
            read_msi_cut(&lines, line, &pattern->vertical, error);
        else if (!strncasecmp(line, "GAIN", 4) && read_pair(line + 4, gain) == 0)
            error_at(error, lines.origin, "GAIN needs a number");
        else if (!strncasecmp(line, "GAIN", 4))
            pattern->gain_dbi = gain[0] + (strcasestr(line, "dBi") ? 0 : DIPOLE_DBI);
    }
    if (!pattern->horizontal.count || !pattern->vertical.count)
        error_set(error, ERROR_INPUT,
                  "%s: an MSI file needs a HORIZONTAL and a VERTICAL cut, each with its count of "
                  "rows; SPLAT!'s files end in .az and .el",
                  pattern->path);
    free(lines.text);
}

/* The first line gives the mounting, and each further one an angle and a relative field. */
static void read_splat_cut(const char *path, double mounting[2], pattern_cut *cut,
                           struct error *error)
{
    struct lines lines;
    if (!lines_open(&lines, path, error))
        return;
    const char *line = next_line(&lines);
    if (!line || read_pair(line, mounting) == 0)
        error_at(error, lines.origin, "the first line must give the rotation or the tilt");
    while (!error->kind && (line = next_line(&lines))) {
        double pair[2];
        if (read_pair(line, pair) < 2 || pair[1] < 0 || pair[1] > 1.001)
            error_at(error, lines.origin, "a row needs an angle, and a field from 0 to 1");
        else
            LIST_ADD(cut, (struct cut_sample){wrap_deg(pair[0]), pair[1]});
    }
    if (cut->count == 0)
        error_at(error, lines.origin, "there are no rows of the pattern");
    LIST_SORT(cut, compare_samples);
    free(lines.text);
}

/* Reads a pair of .az and .el files. The one that was named must exist, and the other may. */
static void read_splat(struct pattern *pattern, struct error *error)
{
    const int stem = (int)strlen(pattern->path) - 2;
    const bool capitals = isupper((unsigned char)pattern->path[stem]);
    const bool names_az = path_ends_with(pattern->path, ".az");
    const struct path az = path_printf("%.*s%s", stem, pattern->path, capitals ? "AZ" : "az");
    const struct path el = path_printf("%.*s%s", stem, pattern->path, capitals ? "EL" : "el");
    double rotation[2] = {0}, tilt[2] = {0};
    if (names_az || access(az.text, F_OK) == 0)
        read_splat_cut(az.text, rotation, &pattern->horizontal, error);
    if (!names_az || access(el.text, F_OK) == 0)
        read_splat_cut(el.text, tilt, &pattern->vertical, error);
    pattern->azimuth_deg = rotation[0];
    pattern->tilt_deg = tilt[0];
    pattern->tilt_azimuth_deg = tilt[1];
}

bool pattern_read(struct pattern *pattern, const char *path, struct error *error)
{
    *pattern = (struct pattern){.path = path};
    if (path_ends_with(path, ".az") || path_ends_with(path, ".el"))
        read_splat(pattern, error);
    else
        read_msi(pattern, error);
    return !error->kind;
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->horizontal.items);
    free(pattern->vertical.items);
}

double pattern_field(const pattern_cut *cut, double angle_deg)
{
    if (cut->count == 0)
        return 1;
    angle_deg = wrap_deg(angle_deg);
    size_t low = 0, high = cut->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (cut->items[middle].angle_deg <= angle_deg)
            low = middle + 1;
        else
            high = middle;
    }
    const struct cut_sample before = cut->items[(low + cut->count - 1) % cut->count];
    const struct cut_sample after = cut->items[low % cut->count];
    const double span_deg = wrap_deg(after.angle_deg - before.angle_deg);
    const double fraction = span_deg > 0 ? wrap_deg(angle_deg - before.angle_deg) / span_deg : 0;
    return before.field + fraction * (after.field - before.field);
}
