/*
 * SPLAT!'s files are known by their extension, and the others by their content. All rows are
 * converted to relative field strength and sorted by angle, so that a look-up is a binary search.
 */
#include "src/scene/pattern.h"

#include "base/files.h"
#include "src/scene/pattern_formats.h"
#include "src/util/input/file.h"
#include "src/util/input/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Measured rows may pass the stated peak by this much, and still have the sign of their format. */
static const double slack_db = 0.5;

/* Cuts that miss the peak by less than this are taken to pass through it. */
static const double rounding_db = 0.1;

/* The first line gives the mounting, and each further one an angle and a relative field. */
static void read_splat_cut(const char *path, double mounting[2], pattern_cut *cut,
                           struct error *error)
{
    struct lines lines;
    if (!lines_open(&lines, path, error))
        return;
    const char *line = lines_next(&lines);
    if (!line || row_read(line, 1, mounting) == 0)
        error_at(error, lines.origin, "the first line must give the rotation or the tilt");
    while (!error->kind && (line = lines_next(&lines))) {
        double pair[2];
        if (row_read(line, 2, pair) < 2 || pair[1] < 0 || pair[1] > 1.001)
            error_at(error, lines.origin, "a row needs an angle, and a field from 0 to 1");
        else
            cut_add(cut, pair[0], pair[1]);
    }
    if (cut->count == 0)
        error_at(error, lines.origin, "there are no rows of the pattern");
    cut_sort(cut);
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

/*
 * Radio Mobile's file has a relative gain on each line: 360 around the horizon, and then none, half
 * a circle or a whole one, from the zenith down through the front.
 */
static void read_radio_mobile(struct pattern *pattern, struct lines lines, struct error *error)
{
    int count = 0;
    for (const char *line; !error->kind && (line = lines_next(&lines)); count++) {
        double row[2];
        if (row_read(line, 1, row) != 1)
            error_at(error, lines.origin, "a Radio Mobile file has one number on each line");
        else if (count < 360)
            cut_add(&pattern->horizontal, count, row[0]);
        else
            cut_add(&pattern->vertical, count - 360 - 90, row[0]);
    }
    if (count != 360 && count != 540 && count != 541 && count != 720)
        error_set(error, ERROR_INPUT,
                  "%s: a Radio Mobile file has 360, 540, 541 or 720 rows, but this has %d",
                  pattern->path, count);
}

/* Tells whether rows in dB are greatest where an antenna's losses are least: straight ahead. */
static bool rows_peak_ahead(const struct pattern *pattern)
{
    const pattern_cut *across = &pattern->horizontal, *upward = &pattern->vertical;
    const double ahead_db = pattern_field(across, 0), behind_db = pattern_field(across, 180);
    const double poles_db = fmax(pattern_field(upward, 90), pattern_field(upward, 270));
    return ahead_db > slack_db &&
           ((ahead_db >= behind_db + 3 && ahead_db >= cut_peak(across).field - 3) ||
            (ahead_db >= behind_db - 1 && pattern_field(upward, 0) > poles_db + slack_db));
}

/*
 * Returns the value of a row at the stated gain. That is 0 for losses and for relative gains, but
 * some files have absolute gains, against their format's rule.
 */
static double find_reference_db(struct pattern *pattern, bool has_losses, struct error *error)
{
    const pattern_cut *across = &pattern->horizontal, *upward = &pattern->vertical;
    const double most_db = fmax(cut_peak(across).field, cut_peak(upward).field);
    const bool has_negative = fmin(cut_least(across), cut_least(upward)) < -slack_db;
    const bool peaks_ahead = rows_peak_ahead(pattern);
    const bool reaches_gain = fabs(most_db - pattern->gain_dbi) <= slack_db ||
                              fabs(most_db + DIPOLE_DBI - pattern->gain_dbi) <= slack_db;
    const bool are_gains = peaks_ahead || (has_negative && pattern_field(across, 0) > slack_db &&
                                           cut_least(across) < -slack_db);
    const char *rule = has_losses ? "losses" : "gains relative to the peak";
    if (are_gains && (pattern->has_gain ? reaches_gain : has_negative || !has_losses)) {
        pattern->gain_dbi = pattern->has_gain ? pattern->gain_dbi : most_db;
        pattern->has_gain = true;
        text_list_add(&pattern->warnings,
                      "the rows should be %s, but look like gains; the greatest is taken as %g dBi",
                      rule, pattern->gain_dbi);
        return most_db;
    }
    if (are_gains && has_negative)
        error_set(error, ERROR_INPUT,
                  "%s: the rows should be %s, but look like gains of up to %g dB, while the stated "
                  "gain is %g dBi",
                  pattern->path, rule, most_db, pattern->gain_dbi);
    else if (peaks_ahead)
        text_list_add(&pattern->warnings,
                      "the rows are taken as losses, which makes the antenna weakest ahead; they "
                      "may be gains");
    else if (has_losses ? has_negative : most_db > slack_db)
        text_list_add(&pattern->warnings,
                      "the rows should be %s, but some have the sign of %s; the sign is ignored",
                      rule, has_losses ? "gains" : "losses");
    return 0;
}

static void convert_to_field(pattern_cut *cut, double reference_db)
{
    FOR_EACH (struct cut_sample, sample, cut)
        sample->field = pow(10, -fmin(fabs(sample->field - reference_db), 1000) / 20);
    cut_sort(cut);
}

/*
 * The two cuts cross straight ahead. If one misses the peak, as a level cut through a tilted beam
 * does, both hold the loss at that crossing, and it must count once. A maker who scales each cut to
 * its own peak has taken it out already.
 */
static void remove_shared_loss(struct pattern *pattern)
{
    pattern_cut *across = &pattern->horizontal, *upward = &pattern->vertical;
    const double peak = cut_peak(across).field * cut_peak(upward).field;
    const double shared = fmax(peak, fmax(pattern_field(across, 0), pattern_field(upward, 0)));
    if (-20 * log10(shared) > rounding_db)
        FOR_EACH (struct cut_sample, sample, across)
            sample->field /= shared;
    const double short_db = 20 * log10(shared / peak);
    if (short_db > 1)
        text_list_add(&pattern->warnings,
                      "the cuts stay %.1f dB under the stated gain in every direction", short_db);
}

/* A cut of a few rows is a sketch, but one of many that ends early has lost its other rows. */
static void warn_of_gap(struct pattern *pattern, const pattern_cut *cut, double widest_deg)
{
    for (size_t i = 0; cut->count > 8 && i < cut->count; i++) {
        const double from_deg = cut->items[i].angle_deg;
        const double gap_deg = wrap_deg(cut->items[(i + 1) % cut->count].angle_deg - from_deg);
        if (gap_deg > widest_deg)
            text_list_add(&pattern->warnings,
                          "the %s cut has no rows over %g degrees, which are interpolated",
                          cut == &pattern->vertical ? "vertical" : "horizontal", gap_deg);
    }
}

/* Turns rows in dB into fields. */
static void finish_cuts(struct pattern *pattern, bool has_losses, struct error *error)
{
    if (!pattern->vertical.count)
        cut_add(&pattern->vertical, 0, 0);
    cut_sort(&pattern->horizontal);
    cut_sort(&pattern->vertical);
    const double reference_db = find_reference_db(pattern, has_losses, error);
    convert_to_field(&pattern->horizontal, reference_db);
    convert_to_field(&pattern->vertical, reference_db);
    remove_shared_loss(pattern);
    warn_of_gap(pattern, &pattern->horizontal, 179);
    warn_of_gap(pattern, &pattern->vertical, 200);
    if (!(pattern->gain_dbi >= MIN_GAIN_DBI && pattern->gain_dbi <= MAX_GAIN_DBI))
        error_set(error, ERROR_INPUT, "%s: the gain is %g dBi, but must be from %d to %d dBi",
                  pattern->path, pattern->gain_dbi, MIN_GAIN_DBI, MAX_GAIN_DBI);
}

static bool starts_with_one_number(struct lines lines)
{
    const char *line = lines_next(&lines);
    return line && row_read(line, 1, (double[2]){0}) == 1;
}

bool pattern_read(struct pattern *pattern, const char *path, struct pattern_choice choice,
                  struct error *error)
{
    *pattern = (struct pattern){.path = path};
    if (path_ends_with(path, ".az") || path_ends_with(path, ".el")) {
        read_splat(pattern, error);
        return !error->kind;
    }
    struct lines lines;
    if (!lines_open(&lines, path, error))
        return false;
    const bool is_msi = msi_recognize(lines);
    if (is_msi)
        msi_read(pattern, lines, error);
    else if (nsma_recognize(lines))
        nsma_read(pattern, lines, choice, error);
    else if (path_ends_with(path, ".ant") || starts_with_one_number(lines))
        read_radio_mobile(pattern, lines, error);
    else
        error_set(
            error, ERROR_INPUT,
            "%s: this is no antenna file: MSI has a HORIZONTAL and a VERTICAL cut, NSMA has "
            "PATCUT, Radio Mobile's has a number on each line, and SPLAT!'s end in .az and .el",
            path);
    free(lines.text);
    if (!error->kind)
        finish_cuts(pattern, is_msi, error);
    return !error->kind;
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->horizontal.items);
    free(pattern->vertical.items);
    text_list_free(&pattern->warnings);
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
