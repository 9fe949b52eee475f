/*
 * Files often leave their nodata value undeclared, and an average would mix it into the ground. So
 * the file's own pixels are surveyed first. GDAL averages a window that has no such voids, and the
 * others are averaged here.
 */
#include "src/geo/terrain/window.h"

#include "base/numbers.h"

#include <gdal.h>
#include <stdlib.h>

enum { STRIP_PIXELS = 1 << 20 };

/* A larger window is read from the file's overviews, if it has any, and surveyed as it is read. */
static const double max_surveyed_pixels = 1 << 28;

/* Each of these is a void unless the window has other heights within `near_m` of it. */
static const float usual_voids[] = {-99,   -99.9F,   -99.99F,   -999,   -999.9F, -999.99F, -8888,
                                    -9998, -9999.9F, -9999.99F, -32766, -32767,  -32768,   -99999,
                                    9999,  32767,    65535,     99999,  -999999};
enum { USUAL_VOIDS = sizeof usual_voids / sizeof *usual_voids };
static const double near_m = 20;

struct survey {
    const struct elevation_file *file;
    const struct terrain_spec *spec;
    double pixels, voids;
    double equal[USUAL_VOIDS], near[USUAL_VOIDS];
    double lowest_m, next_lowest_m, at_lowest;
    float lowest;
    float guesses[USUAL_VOIDS + 1];
    int guess_count;
};

static double height_of(const struct elevation_file *file, float stored)
{
    return stored * file->scale_m + file->offset_m;
}

static bool is_void(const struct survey *survey, float stored)
{
    const struct terrain_spec *spec = survey->spec;
    const double height_m = height_of(survey->file, stored);
    if (!(height_m > -11100 && height_m < 8900) ||
        (stored == -9999 && spec->nodata_rule != NODATA_OFF) ||
        (spec->nodata_rule == NODATA_GIVEN && stored == (float)spec->nodata))
        return true;
    for (int i = 0; i < survey->guess_count; i++)
        if (stored == survey->guesses[i])
            return true;
    return false;
}

static void survey_pixels(struct survey *survey, const float *values, size_t count)
{
    const double reach = near_m / fabs(survey->file->scale_m);
    for (const float *value = values; value < values + count; value++) {
        if (isnan(*value))
            continue;
        if (is_void(survey, *value)) {
            survey->voids++;
            continue;
        }
        survey->pixels++;
        const double height_m = height_of(survey->file, *value);
        if (height_m < survey->lowest_m) {
            survey->next_lowest_m = survey->lowest_m;
            survey->lowest_m = height_m;
            survey->lowest = *value;
            survey->at_lowest = 0;
        } else if (height_m > survey->lowest_m && height_m < survey->next_lowest_m) {
            survey->next_lowest_m = height_m;
        }
        survey->at_lowest += height_m == survey->lowest_m;
        if (*value > -99 + reach && *value < 9999 - reach)
            continue;
        for (int i = 0; i < USUAL_VOIDS; i++) {
            survey->equal[i] += *value == usual_voids[i];
            survey->near[i] += *value != usual_voids[i] && fabsf(*value - usual_voids[i]) < reach;
        }
    }
}

/* A few pixels of one value, deeper than any land and far below all the others, are voids too. */
static void guess_voids(struct survey *survey)
{
    for (int i = 0; i < USUAL_VOIDS; i++) {
        const bool is_deep = height_of(survey->file, usual_voids[i]) < LOWEST_LAND_M;
        if (survey->equal[i] > 0 &&
            (survey->near[i] == 0 || (is_deep && survey->equal[i] > survey->near[i])))
            survey->guesses[survey->guess_count++] = usual_voids[i];
    }
    if (survey->lowest_m < LOWEST_LAND_M && survey->next_lowest_m > LOWEST_LAND_M &&
        survey->next_lowest_m - survey->lowest_m > 200 && survey->at_lowest < 0.1 * survey->pixels)
        survey->guesses[survey->guess_count++] = survey->lowest;
}

static bool read_band(GDALRasterBandH band, const struct window *window, void *values,
                      GDALDataType type, GDALRIOResampleAlg method)
{
    GDALRasterIOExtraArg extra;
    INIT_RASTERIO_EXTRA_ARG(extra);
    extra.eResampleAlg = method;
    return GDALRasterIOEx(band, GF_Read, window->from[0], window->from[1], window->span[0],
                          window->span[1], values, window->size[0], window->size[1], type, 0, 0,
                          &extra) == CE_None;
}

/* Reads the stored numbers, with NaN for the voids that the file declares. */
static bool read_stored(const struct elevation_file *file, const struct window *window,
                        float *values)
{
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    if (!read_band(band, window, values, GDT_Float32, GRIORA_Average))
        return false;
    if (GDALGetMaskFlags(band) & GMF_ALL_VALID)
        return true;
    const size_t count = (size_t)window->size[0] * (size_t)window->size[1];
    uint8_t *valid = allocate(count, 1);
    const bool ok =
        read_band(GDALGetMaskBand(band), window, valid, GDT_Byte, GRIORA_NearestNeighbour);
    for (size_t i = 0; i < count; i++)
        values[i] = valid[i] ? values[i] : NAN;
    free(valid);
    return ok;
}

struct mean {
    double sum, weight;
};

/* Finds the window's pixel in which a pixel of the file starts, and the share that lies in it. */
static int share_out(const struct window *window, int axis, int pixel, double *share)
{
    const double scale = (double)window->size[axis] / window->span[axis];
    const int first = (int)((int64_t)pixel * window->size[axis] / window->span[axis]);
    *share = first + 1 < window->size[axis] ? fmin((first + 1) / scale - pixel, 1) : 1;
    return first;
}

static void add_row(const struct survey *survey, const struct window *window, int row,
                    const float *values, struct mean *means)
{
    double down, across;
    means += (size_t)share_out(window, 1, row, &down) * window->size[0];
    for (int column = 0; column < window->span[0]; column++) {
        if (is_void(survey, values[column]))
            continue;
        struct mean *first = means + share_out(window, 0, column, &across);
        for (int j = 0; j <= (down < 1); j++) {
            for (int i = 0; i <= (across < 1); i++) {
                const double weight = (j ? 1 - down : down) * (i ? 1 - across : across);
                struct mean *mean = first + (size_t)j * window->size[0] + i;
                mean->sum += weight * values[column];
                mean->weight += weight;
            }
        }
    }
}

/* Goes through the file's own pixels, and adds them to `means` or, without those, to the survey. */
static bool scan(struct survey *survey, const struct window *window, struct mean *means)
{
    const int width = window->span[0], most_rows = max_int(STRIP_PIXELS / width, 1);
    float *values = allocate((size_t)width * min_int(most_rows, window->span[1]), sizeof *values);
    bool ok = true;
    for (int row = 0; ok && row < window->span[1]; row += most_rows) {
        const int rows = min_int(most_rows, window->span[1] - row);
        const struct window strip = {
            {window->from[0], window->from[1] + row}, {width, rows}, .size = {width, rows}};
        ok = read_stored(survey->file, &strip, values);
        if (!means)
            survey_pixels(survey, values, (size_t)width * rows);
        for (int i = 0; means && i < rows; i++)
            add_row(survey, window, row + i, values + (size_t)i * width, means);
    }
    free(values);
    return ok;
}

static bool average_around_voids(struct survey *survey, struct window *window, size_t count)
{
    struct mean *means = allocate(count, sizeof *means);
    const bool ok = scan(survey, window, means);
    for (size_t i = 0; i < count; i++)
        window->heights_m[i] =
            means[i].weight > 1e-6 ? (float)(means[i].sum / means[i].weight) : NAN;
    free(means);
    return ok;
}

bool window_read(struct window *window, const struct elevation_file *file,
                 const struct terrain_spec *spec)
{
    const size_t count = (size_t)window->size[0] * (size_t)window->size[1];
    float *values = window->heights_m = allocate(count, sizeof *window->heights_m);
    const double pixels = (double)window->span[0] * window->span[1];
    const bool has_overviews = GDALGetOverviewCount(GDALGetRasterBand(file->dataset, 1)) > 0;
    const bool is_scanned =
        pixels > (double)count && (pixels <= max_surveyed_pixels || !has_overviews);
    struct survey survey = {file, spec, .lowest_m = INFINITY, .next_lowest_m = INFINITY};
    bool ok = is_scanned ? scan(&survey, window, NULL) : read_stored(file, window, values);
    if (!is_scanned)
        survey_pixels(&survey, values, count);
    if (spec->nodata_rule == NODATA_AUTO)
        guess_voids(&survey);
    if (ok && is_scanned)
        ok = survey.voids > 0 || survey.guess_count > 0
                 ? average_around_voids(&survey, window, count)
                 : read_stored(file, window, values);
    for (size_t i = 0; i < count; i++)
        values[i] = is_void(&survey, values[i]) ? NAN : (float)height_of(file, values[i]);
    window->guessed_void = survey.guess_count > 0 ? survey.guesses[0] : NAN;
    window->above_zero_m =
        survey.lowest_m == 0 && isfinite(survey.next_lowest_m) ? survey.next_lowest_m : 0;
    return ok;
}
