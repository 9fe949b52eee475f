/*
 * Only the numerical part of an error earns a warning, since no setting lessens the spread of an
 * empirical term. The map and the links are judged apart, so that a large map hides no bad link.
 */
#include "src/radio/error_warning.h"

#include "base/numbers.h"
#include "src/radio/remedy.h"

#include <stdlib.h>

enum { NAMED_LINKS = 3, SECTORS = 8 };

/* A warning is due where the RMS of the map or of the links, or a single link, passes these. */
static const double warning_db = 5, warning_link_db = 8;

/* It concerns the places with more than this, which is also what its remedy aims for. */
static const double large_db = 4;

static double numerical_db(const struct error_sample *sample)
{
    return level_error_numerical_db(&sample->error);
}

static int compare_errors(const void *left, const void *right)
{
    const double errors_db[2] = {numerical_db(right), numerical_db(left)};
    return compare_doubles(&errors_db[0], &errors_db[1]);
}

/* Returns the samples with a large error, the worst first, or none if they earn no warning. */
static error_samples large_errors(const error_samples *samples, double single_db)
{
    error_samples large = {0};
    FOR_EACH (const struct error_sample, sample, samples)
        if (numerical_db(sample) > large_db)
            LIST_ADD(&large, *sample);
    LIST_SORT(&large, compare_errors);
    const struct level_error rms = errors_rms_of(samples);
    if (large.count > 0 && level_error_numerical_db(&rms) <= warning_db &&
        numerical_db(large.items) <= single_db)
        large.count = 0;
    return large;
}

static void name_links(FILE *out, const error_samples *large, size_t judged, size_t all)
{
    if (large->count > NAMED_LINKS && judged == all)
        fprintf(out, "%zu of the %zu links, worst ", large->count, all);
    else if (large->count > NAMED_LINKS)
        fprintf(out, "%.0f%% of the links, such as ",
                ceil(100.0 * (double)large->count / (double)judged));
    else
        fputs(large->count > 1 ? "the links " : "the link ", out);
    for (size_t i = 0; i < large->count && i < NAMED_LINKS; i++)
        fprintf(out, "%s'%.60s' to '%.60s'", i ? ", " : "", large->items[i].from->site->label.name,
                large->items[i].to->site->label.name);
}

/* Returns the direction of the quarter of the compass that holds half of the pixels, if one does.
 */
static const char *main_direction(const error_samples *large)
{
    static const char *const names[SECTORS] = {" east of",       " north-east of", " north of",
                                               " north-west of", " west of",       " south-west of",
                                               " south of",      " south-east of"};
    const char *name = " from";
    size_t most = large->count / 2;
    for (int sector = 0; sector < SECTORS; sector++) {
        size_t count = 0;
        FOR_EACH (const struct error_sample, pixel, large)
            count += cos(atan2(pixel->at_m[Y] - pixel->from->at_m[Y],
                               pixel->at_m[X] - pixel->from->at_m[X]) -
                         2 * M_PI * sector / SECTORS) > M_SQRT1_2;
        name = count > most ? names[sector] : name;
        most = count > most ? count : most;
    }
    return name;
}

static struct short_text format_range(double range_m)
{
    const double unit_m = pow(10, floor(log10(fmax(range_m, 1))) - 1);
    return format_amount(round(range_m / unit_m) * unit_m, "m");
}

static void name_pixels(FILE *out, const error_samples *large, size_t judged)
{
    double *ranges_m = allocate(large->count, sizeof *ranges_m);
    bool has_one_sender = true;
    for (size_t i = 0; i < large->count; i++) {
        ranges_m[i] = large->items[i].survey.range_m;
        has_one_sender &= large->items[i].from == large->items->from;
    }
    qsort(ranges_m, large->count, sizeof *ranges_m, compare_doubles);
    fprintf(out, "%.0f%% of the map's values, mostly %s to %s%s ",
            100.0 * (double)large->count / (double)judged,
            format_range(ranges_m[large->count / 10]).text,
            format_range(ranges_m[large->count * 9 / 10]).text, main_direction(large));
    if (has_one_sender)
        fprintf(out, "'%.60s'", large->items->from->site->label.name);
    else
        fputs("their transmitter", out);
    fputs(" (see error.tif)", out);
    free(ranges_m);
}

static void name_remedy(FILE *out, const struct remedy *remedy, const error_samples *large)
{
    const struct level_error rms = errors_rms_of(large);
    enum error_cause main = 0;
    for (enum error_cause cause = 0; cause < CAUSE_EMPIRICAL; cause++)
        main = rms.db[cause] > rms.db[main] ? cause : main;
    fprintf(out, ": %.1f dB RMS, mainly from %s; ", level_error_numerical_db(&rms),
            error_cause_names[main]);
    if (*remedy->keys)
        fprintf(out, "%s would bring it to %.1f dB, in about %s and %s of memory", remedy->keys,
                remedy->error_db, format_duration(fmax(remedy->seconds, 0.1)).text,
                format_amount(remedy->bytes, "B").text);
    else
        fputs("no setting that suits this machine does much better in an area of this size", out);
}

void error_warning_note(const struct errors *errors, const struct solver *solver,
                        const struct plan *plan, const struct engine *engine, struct notes *notes)
{
    error_samples links = large_errors(&errors->links, warning_link_db),
                  pixels = large_errors(&errors->pixels, INFINITY);
    const error_samples *const kinds[] = {&pixels, &links};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i]->count == 0)
            continue;
        char *text = NULL;
        size_t length = 0;
        FILE *out = allocated(open_memstream(&text, &length));
        if (kinds[i] == &pixels)
            name_pixels(out, &pixels, errors->pixels.count);
        else
            name_links(out, &links, errors->links.count, errors->link_count);
        const struct remedy remedy = remedy_find(solver, plan, engine, kinds[i], large_db);
        name_remedy(out, &remedy, kinds[i]);
        fclose(out);
        note_warning(notes, "a large error is expected on %s", text);
        free(text);
    }
    free(links.items);
    free(pixels.items);
}
