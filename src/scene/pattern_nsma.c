/*
 * NSMA WG16.99.050, which is also TIA-804, has lines such as "MDGAIN:,16.8", and cuts for each
 * frequency, plane and polarization. The older WG16.89.003 has ten lines without keywords, and then
 * cuts with headings such as "VV 25" and "ELVV 9". In both, elevations count upward.
 */
#include "src/scene/pattern_formats.h"

#include "src/util/input/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum plane { HORIZONTAL, VERTICAL, OTHER_PLANE };

enum polarity { CROSS_POLAR, OTHER_CO_POLAR, WANTED_CO_POLAR };

struct nsma_cut {
    enum plane plane;
    enum polarity polarity;
    double detuning_mhz; /* from the wanted frequency */
    struct origin origin;
    size_t promised;
    pattern_cut rows;
};

struct reader {
    struct pattern *pattern;
    struct pattern_choice choice;
    struct lines lines;
    struct nsma_cut cut, best[OTHER_PLANE];
    const char *units; /* of the gain and of the rows, such as DBD/DBR */
    double detuning_mhz, low_mhz, high_mhz, downtilt_deg;
    bool has_ended;
    struct error *error;
};

/* Returns the value of a line with this keyword, or NULL. */
static const char *value_of(const char *line, const char *keyword)
{
    const char *rest = after_word(line, keyword);
    return rest && *rest && strchr(":, ", *rest) ? rest + strspn(rest, ":, ") : NULL;
}

/* Returns the two letters of polarization in a heading of the older format, or NULL. */
static const char *old_heading(const char *line)
{
    const char *letters = strncmp(line, "EL", 2) == 0 ? line + 2 : line;
    if (strspn(letters, "HV") != 2 || letters[2] != ' ')
        return NULL;
    const char *count = letters + 2 + strspn(letters + 2, " ");
    return isdigit((unsigned char)*count) && !count[strspn(count, "0123456789 ")] ? letters : NULL;
}

static bool has_keywords(struct lines lines)
{
    for (const char *line; (line = lines_next(&lines));)
        if (value_of(line, "PATCUT") || value_of(line, "REVNUM"))
            return true;
    return false;
}

bool nsma_recognize(struct lines lines)
{
    if (has_keywords(lines))
        return true;
    for (const char *line; (line = lines_next(&lines));)
        if (old_heading(line))
            return true;
    return false;
}

/* Takes the antenna's polarization and that of the wave that it was measured with. */
static enum polarity polarity_of(const struct reader *reader, const char *antenna, const char *wave,
                                 size_t length)
{
    if (strncasecmp(antenna, wave, length) != 0)
        return CROSS_POLAR;
    return toupper((unsigned char)*antenna) == (reader->choice.is_horizontal ? 'H' : 'V')
               ? WANTED_CO_POLAR
               : OTHER_CO_POLAR;
}

/* Ends the current cut, keeps it if it is the best of its plane so far, and starts another. */
static void start_cut(struct reader *reader, enum plane plane)
{
    struct nsma_cut *cut = &reader->cut;
    if (cut->plane != OTHER_PLANE && cut->polarity != CROSS_POLAR && cut->rows.count > 0) {
        const struct nsma_cut best = reader->best[cut->plane];
        if (!best.rows.count || cut->detuning_mhz < best.detuning_mhz ||
            (cut->detuning_mhz == best.detuning_mhz && cut->polarity > best.polarity)) {
            reader->best[cut->plane] = *cut;
            *cut = best;
        }
    }
    free(cut->rows.items);
    *cut = (struct nsma_cut){plane, OTHER_CO_POLAR, reader->detuning_mhz,
                             .origin = reader->lines.origin};
}

static void read_row(struct reader *reader, const char *line)
{
    double row[2];
    if (row_read(line, 2, row) == 2)
        cut_add(&reader->cut.rows, reader->cut.plane == VERTICAL ? -row[0] : row[0], row[1]);
    else
        error_at(reader->error, reader->lines.origin, "a row needs an angle and a gain");
}

static enum plane plane_named(const char *name)
{
    const bool is_letter = *name && !isalpha((unsigned char)name[1]);
    if (after_word(name, "AZ") || after_word(name, is_letter ? "H" : "HOR"))
        return HORIZONTAL;
    return after_word(name, "EL") || after_word(name, is_letter ? "V" : "VER") ? VERTICAL
                                                                               : OTHER_PLANE;
}

/* A comma sets a tolerance apart from the gain. */
static void read_gain(struct reader *reader, const char *value)
{
    char *end;
    const double gain = strtod(value, &end);
    reader->pattern->has_gain = end != value;
    reader->pattern->gain_dbi = gain;
    if (*end == ',' && isdigit((unsigned char)end[1]) &&
        !memchr(value, '.', (size_t)(end - value)) && !strchr(end, '.'))
        error_at(reader->error, reader->lines.origin,
                 "the gain '%.20s' could have a decimal comma or a tolerance; use a decimal point",
                 value);
}

static void read_line(struct reader *reader, const char *line)
{
    const char *value;
    if (!isalpha((unsigned char)*line)) {
        if (reader->cut.plane != OTHER_PLANE)
            read_row(reader, line);
    } else if ((value = value_of(line, "PATCUT"))) {
        start_cut(reader, plane_named(value));
    } else if ((value = value_of(line, "POLARI")) && strchr(value, '/')) {
        const char *wave = strchr(value, '/') + 1;
        reader->cut.polarity =
            polarity_of(reader, value, wave + strspn(wave, " "), strcspn(value, " /"));
    } else if ((value = value_of(line, "NUPOIN"))) {
        reader->cut.promised = strtoul(value, NULL, 10);
    } else if ((value = value_of(line, "PATFRE"))) {
        reader->detuning_mhz = fabs(strtod(value, NULL) - reader->choice.frequency_hz / 1e6);
    } else if ((value = value_of(line, "GUNITS"))) {
        reader->units = value;
    } else if ((value = value_of(line, "MDGAIN"))) {
        read_gain(reader, value);
    } else if ((value = value_of(line, "LOWFRQ"))) {
        reader->low_mhz = strtod(value, NULL);
    } else if ((value = value_of(line, "HGHFRQ"))) {
        reader->high_mhz = strtod(value, NULL);
    } else if ((value = value_of(line, "ELTILT"))) {
        reader->downtilt_deg = strtod(value, NULL);
    } else if (value_of(line, "ENDFIL")) {
        reader->has_ended = true;
    }
}

/* The last two lines above the cuts are the gain in dBi and the beamwidth. */
static void read_old_format(struct reader *reader)
{
    const char *above[2] = {"", ""};
    for (const char *line; !reader->error->kind && (line = lines_next(&reader->lines));) {
        const char *letters = old_heading(line);
        if (letters) {
            start_cut(reader, letters == line ? HORIZONTAL : VERTICAL);
            reader->cut.polarity = polarity_of(reader, letters, letters + 1, 1);
            reader->cut.promised = strtoul(letters + 2, NULL, 10);
        } else if (reader->cut.plane != OTHER_PLANE) {
            read_row(reader, line);
        } else {
            above[0] = above[1];
            above[1] = line;
        }
    }
    double gain[2] = {0};
    reader->pattern->has_gain = row_read(above[0], 1, gain) == 1;
    reader->pattern->gain_dbi = reader->pattern->has_gain ? gain[0] : 0;
    reader->units = strcasestr(above[0], "dBd") ? "DBD/DBR" : "DBI/DBR";
}

/* Turns the gain into dBi, and the rows into dB relative to it. */
static void convert_units(const struct reader *reader)
{
    struct pattern *pattern = reader->pattern;
    const char *slash = strchr(reader->units, '/');
    const char *unit = slash ? slash + 1 + strspn(slash + 1, " ") : "DBR";
    const bool is_linear = after_word(unit, "LIN"), is_dbd = after_word(unit, "DBD");
    const bool is_absolute = is_dbd || after_word(unit, "DBI");
    if (!(after_word(reader->units, "DBI") || after_word(reader->units, "DBD")) ||
        !(is_linear || is_absolute || after_word(unit, "DBR")))
        error_set(reader->error, ERROR_INPUT,
                  "%s: GUNITS must be DBI or DBD for the gain, and after a slash DBR, DBI, DBD or "
                  "LIN for the rows, not '%.20s'",
                  pattern->path, reader->units);
    if (pattern->has_gain && after_word(reader->units, "DBD"))
        pattern->gain_dbi += DIPOLE_DBI;

    pattern_cut *cuts[] = {&pattern->horizontal, &pattern->vertical};
    double peak_dbi = -INFINITY;
    for (int i = 0; i < OTHER_PLANE; i++)
        if (is_absolute && cuts[i]->count > 0)
            peak_dbi = fmax(peak_dbi, cut_peak(cuts[i]).field + (is_dbd ? DIPOLE_DBI : 0));
    if (is_absolute && (!pattern->has_gain || peak_dbi > pattern->gain_dbi)) {
        pattern->has_gain = true;
        pattern->gain_dbi = peak_dbi;
    }
    for (int i = 0; i < OTHER_PLANE; i++) {
        FOR_EACH (struct cut_sample, row, cuts[i]) {
            if (is_linear && (row->field < 0 || row->field > 1.001))
                error_set(reader->error, ERROR_INPUT,
                          "%s: GUNITS says LIN, so the rows must be from 0 to 1, not %g",
                          pattern->path, row->field);
            else if (is_linear)
                row->field = 20 * log10(fmax(row->field, 1e-9));
            else if (is_absolute)
                row->field += (is_dbd ? DIPOLE_DBI : 0) - pattern->gain_dbi;
        }
    }
}

/* The envelope of a symmetric antenna may be given on one side of the boresight only. */
static void mirror_half(pattern_cut *cut)
{
    const size_t count = cut->count;
    for (size_t i = 0; i < count; i++)
        if (cut->items[i].angle_deg > 180)
            return;
    for (size_t i = 0; i < count; i++)
        cut_add(cut, -cut->items[i].angle_deg, cut->items[i].field);
}

static void warn_of_doubts(const struct reader *reader)
{
    struct pattern *pattern = reader->pattern;
    for (const struct nsma_cut *cut = reader->best; cut < reader->best + OTHER_PLANE; cut++)
        if (cut->promised && cut->promised != cut->rows.count)
            text_list_add(&pattern->warnings,
                          "the cut on line %d promises %zu rows, but has %zu; all are used",
                          cut->origin.line, cut->promised, cut->rows.count);
    const double mhz = reader->choice.frequency_hz / 1e6;
    if (reader->high_mhz > 0 && (mhz < 0.9 * reader->low_mhz || mhz > 1.1 * reader->high_mhz))
        text_list_add(&pattern->warnings, "this antenna is for %g to %g MHz, not for %g MHz",
                      reader->low_mhz, reader->high_mhz, mhz);
    if (!pattern->vertical.count) {
        text_list_add(&pattern->warnings,
                      "there is no vertical cut, so the gain is the same at every elevation");
        return;
    }
    const double up_deg = -remainder(cut_peak(&pattern->vertical).angle_deg, 360);
    if (reader->downtilt_deg > 1 && fabs(up_deg - reader->downtilt_deg) < reader->downtilt_deg / 2)
        text_list_add(&pattern->warnings,
                      "ELTILT says %g degrees down, but the beam points %g degrees up; in NSMA, "
                      "angles below the horizon are negative",
                      reader->downtilt_deg, up_deg);
}

void nsma_read(struct pattern *pattern, struct lines lines, struct pattern_choice choice,
               struct error *error)
{
    struct reader reader = {pattern,     choice,        lines, .cut.plane = OTHER_PLANE,
                            .units = "", .error = error};
    if (has_keywords(lines))
        for (const char *line; !error->kind && (line = lines_next(&reader.lines));)
            read_line(&reader, line);
    else
        read_old_format(&reader);
    if (!reader.has_ended && reader.cut.plane != OTHER_PLANE &&
        reader.cut.rows.count < reader.cut.promised)
        error_at(error, reader.cut.origin,
                 "this cut promises %zu rows, but the file ends after %zu", reader.cut.promised,
                 reader.cut.rows.count);
    start_cut(&reader, OTHER_PLANE);
    pattern->horizontal = reader.best[HORIZONTAL].rows;
    pattern->vertical = reader.best[VERTICAL].rows;
    if (!pattern->horizontal.count)
        error_set(error, ERROR_INPUT,
                  "%s: an NSMA file needs a co-polar cut in azimuth: PATCUT H or AZ, with a POLARI "
                  "such as V/V",
                  pattern->path);
    convert_units(&reader);
    warn_of_doubts(&reader);
    mirror_half(&pattern->horizontal);
}
