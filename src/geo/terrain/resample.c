/*
 * Each node sums its interpolation weights over all the files, so tiles that abut join without a
 * seam. A node with all 16 pixels around it is bicubic; beside a void or an edge it is bilinear.
 */
#include "src/geo/terrain/resample.h"

#include "base/numbers.h"

#include <assert.h>
#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

enum { CUBIC_PIXELS = 16 };

/* A node's weighted sums over the valid pixels around it. It is `final` once it has all 16. */
struct pixel_sums {
    double cubic, linear, linear_weight;
    uint8_t pixels;
    bool covered, final;
};

/* Pixels read from a file, in metres, with NaN for voids. It may be coarser than the file. */
struct window {
    int from[2], span[2]; /* in the file's pixels */
    int size[2];
    float *heights_m;
};

struct resampler {
    const struct dem *dem;
    struct pixel_sums *sums;
    double *x, *y; /* the nodes in the current file's coordinates */
};

static bool pixel_of(const struct resampler *resampler, const struct elevation_file *file,
                     size_t node, double shift, double pixel[2])
{
    GDALApplyGeoTransform((double *)file->to_pixel, resampler->x[node] + shift, resampler->y[node],
                          &pixel[0], &pixel[1]);
    return pixel[0] > -2 && pixel[0] < file->size[0] + 2 && pixel[1] > -2 &&
           pixel[1] < file->size[1] + 2;
}

/* Finds the part of a file under the DEM, and returns false if there is none. */
static bool place_window(const struct resampler *resampler, const struct elevation_file *file,
                         double shift, struct window *window)
{
    struct rectangle used = rectangle_empty();
#pragma omp parallel
    {
        struct rectangle own = rectangle_empty();
        double pixel[2];
#pragma omp for
        for (size_t node = 0; node < dem_nodes(resampler->dem); node++)
            if (pixel_of(resampler, file, node, shift, pixel))
                rectangle_include(&own, pixel);
#pragma omp critical
        if (own.from[0] <= own.to[0]) {
            rectangle_include(&used, own.from);
            rectangle_include(&used, own.to);
        }
    }
    if (used.from[0] > used.to[0])
        return false;
    int decimation = max_int((int)(resampler->dem->spacing_m / file->pixel_m), 1);
    for (int axis = 0; axis < 2; axis++) {
        window->from[axis] = max_int((int)used.from[axis] - 3 * decimation, 0);
        window->span[axis] =
            min_int((int)used.to[axis] + 3 * decimation, file->size[axis]) - window->from[axis];
        window->size[axis] = divide_up(window->span[axis], decimation);
    }
    return true;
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

static bool read_window(const struct elevation_file *file, struct window *window,
                        struct error *error)
{
    const size_t count = (size_t)window->size[0] * (size_t)window->size[1];
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    window->heights_m = allocate(count, sizeof *window->heights_m);
    uint8_t *valid = allocate(count, 1);
    bool ok = read_band(band, window, window->heights_m, GDT_Float32, GRIORA_Average) &&
              read_band(GDALGetMaskBand(band), window, valid, GDT_Byte, GRIORA_NearestNeighbour);
    for (size_t i = 0; i < count; i++) {
        /*
         * Files often leave their nodata value undeclared, so heights found nowhere on earth are
         * voids.
         */
        double height_m = window->heights_m[i] * file->scale_m + file->offset_m;
        bool plausible = height_m > -11100 && height_m < 8900 && window->heights_m[i] != -9999;
        window->heights_m[i] = valid[i] && plausible ? (float)height_m : NAN;
    }
    free(valid);
    if (!ok)
        return fail_input(error, "%s: cannot read its elevations: %s", file->path,
                          geodata_failure());
    return true;
}

static struct pixel_sums sums_at(const struct window *window, const double pixel[2])
{
    int first[2];
    double cubic[2][4], linear[2][4] = {0};
    for (int axis = 0; axis < 2; axis++) {
        double scale = (double)window->size[axis] / window->span[axis];
        double position = (pixel[axis] - window->from[axis]) * scale - 0.5;
        first[axis] = (int)floor(position) - 1;
        linear[axis][2] = position - floor(position);
        linear[axis][1] = 1 - linear[axis][2];
        cubic_weights(linear[axis][2], cubic[axis]);
    }
    struct pixel_sums sums = {0};
    for (int j = max_int(-first[1], 0); j < min_int(window->size[1] - first[1], 4); j++) {
        for (int i = max_int(-first[0], 0); i < min_int(window->size[0] - first[0], 4); i++) {
            float height_m =
                window->heights_m[(size_t)(first[1] + j) * window->size[0] + first[0] + i];
            if (isnan(height_m))
                continue;
            sums.pixels++;
            sums.cubic += cubic[0][i] * cubic[1][j] * height_m;
            sums.linear += linear[0][i] * linear[1][j] * height_m;
            sums.linear_weight += linear[0][i] * linear[1][j];
        }
    }
    return sums;
}

static void add_window(struct resampler *resampler, const struct elevation_file *file, double shift,
                       const struct window *window)
{
#pragma omp parallel for
    for (size_t node = 0; node < dem_nodes(resampler->dem); node++) {
        struct pixel_sums *sum = &resampler->sums[node];
        double pixel[2];
        if (sum->final || !pixel_of(resampler, file, node, shift, pixel))
            continue;
        struct pixel_sums part = sums_at(window, pixel);
        sum->covered |= pixel[0] >= 0 && pixel[0] <= file->size[0] && pixel[1] >= 0 &&
                        pixel[1] <= file->size[1];
        /*
         * Tiles that abut share out a node's pixels, so their weights add up to at most 1. If the
         * sum is larger the files overlap, and the one with more weight is used alone.
         */
        double weight = sum->linear_weight + part.linear_weight;
        bool abuts = weight < 1 + 1e-6 && sum->pixels + part.pixels <= CUBIC_PIXELS;
        if (abuts) {
            *sum = (struct pixel_sums){sum->cubic + part.cubic,
                                       sum->linear + part.linear,
                                       weight,
                                       sum->pixels + part.pixels,
                                       sum->covered,
                                       false};
        } else if (part.linear_weight > sum->linear_weight + 1e-6) {
            part.covered = sum->covered;
            *sum = part;
        }
        sum->final = sum->pixels == CUBIC_PIXELS && sum->linear_weight > 1 - 1e-6;
    }
}

static void project_nodes(struct resampler *resampler, const struct elevation_file *file,
                          const struct frame *frame)
{
    const struct dem *dem = resampler->dem;
#pragma omp parallel for
    for (size_t node = 0; node < dem_nodes(dem); node++) {
        size_t row = node / dem->size[0], column = node % dem->size[0];
        resampler->x[node] = dem->origin_m[0] + dem->spacing_m * (double)column;
        resampler->y[node] = dem->origin_m[1] + dem->spacing_m * (double)row;
    }
    if (!file->crs)
        return;
#pragma omp parallel
    {
        OGRCoordinateTransformationH transformation;
#pragma omp critical(coordinate_systems)
        transformation = OCTNewCoordinateTransformation(frame->crs, file->crs);
#pragma omp for
        for (size_t node = 0; node < dem_nodes(dem); node += (size_t)dem->size[0])
            if (transformation) /* a node that fails becomes infinite, and so lies off the file */
                OCTTransform(transformation, dem->size[0], resampler->x + node, resampler->y + node,
                             NULL);
#pragma omp critical(coordinate_systems)
        OCTDestroyCoordinateTransformation(transformation);
    }

/* Longitudes are unwrapped across 180 degrees, so that each side gets a window of its own. */
#pragma omp parallel for
    for (size_t node = 1; node < (file->in_degrees ? dem_nodes(dem) : 0); node++)
        resampler->x[node] -= 360 * round((resampler->x[node] - resampler->x[0]) / 360);
}

static bool add_file(struct resampler *resampler, const struct elevation_file *file,
                     struct error *error)
{
    bool ok = true;
    for (int turn = -file->in_degrees; ok && turn <= file->in_degrees; turn++) {
        struct window window = {0};
        if (!place_window(resampler, file, 360 * turn, &window))
            continue;
        ok = read_window(file, &window, error);
        add_window(resampler, file, 360 * turn, &window);
        free(window.heights_m);
    }
    return ok;
}

static void finish_node(struct dem *dem, size_t node, const struct pixel_sums *sums)
{
    if (!sums->covered || sums->linear_weight < 0.25) {
        dem->flags[node] = DEM_FILLED | (sums->covered ? 0 : DEM_OUTSIDE);
        return;
    }
    /* A cubic rings beside a coast, where the sea must stay exactly at zero. */
    bool cubic = sums->final && sums->linear != 0;
    dem->heights_m[node] = (float)(cubic ? sums->cubic : sums->linear / sums->linear_weight);
}

bool dem_resample(struct dem *dem, const elevation_set *files, const struct frame *frame,
                  struct error *error)
{
    assert(files->count > 0);
    const size_t nodes = dem_nodes(dem);
    struct resampler resampler = {dem, allocate(nodes, sizeof(struct pixel_sums)),
                                  allocate(nodes, sizeof(double)), allocate(nodes, sizeof(double))};
    bool ok = true;
    for (size_t i = 0; ok && i < files->count; i++) {
        const struct elevation_file *file = &files->items[i];
        if (i == 0 || (file->crs && !OSRIsSame(file->crs, file[-1].crs)))
            project_nodes(&resampler, file, frame);
        ok = add_file(&resampler, file, error);
    }
#pragma omp parallel for
    for (size_t node = 0; node < nodes; node++)
        finish_node(dem, node, &resampler.sums[node]);
    free(resampler.sums);
    free(resampler.x);
    free(resampler.y);
    return ok;
}
