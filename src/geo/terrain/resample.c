/*
 * Each node sums its interpolation weights over all the files, so tiles that abut join without a
 * seam. A node with all 16 pixels around it is bicubic; beside a void, an edge or another grid it
 * is bilinear.
 */
#include "src/geo/terrain/resample.h"

#include "base/numbers.h"
#include "src/geo/terrain/window.h"

#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

enum { CUBIC_PIXELS = 16, BLOCK_NODES = 32 };

/* A node's weighted sums over the valid pixels around it. It is `final` once it has all 16. */
struct pixel_sums {
    double cubic, linear, linear_weight;
    float cubic_weight;
    uint8_t pixels;
    bool covered, final;
};

/* A square of nodes. Each file looks only at the blocks that it reaches. */
struct block {
    int from[2], to[2];
    struct rectangle bounds; /* in the current file's coordinates */
};

struct resampler {
    const struct dem *dem;
    struct resampling *job;
    struct pixel_sums *sums;
    double *x, *y; /* the nodes in the current file's coordinates */
    LIST(struct block) blocks;
    LIST(const struct block *) reached;
};

#define FOR_EACH_NODE(node, block, dem)                                                            \
    for (size_t row = (size_t)(block)->from[1]; row < (size_t)(block)->to[1]; row++)               \
        for (size_t node = row * (dem)->size[0] + (block)->from[0];                                \
             (node) < row * (dem)->size[0] + (block)->to[0]; (node)++)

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
        for (size_t i = 0; i < resampler->reached.count; i++)
            FOR_EACH_NODE (node, resampler->reached.items[i], resampler->dem)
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
    double cubic_weight = 0;
    for (int j = max_int(-first[1], 0); j < min_int(window->size[1] - first[1], 4); j++) {
        for (int i = max_int(-first[0], 0); i < min_int(window->size[0] - first[0], 4); i++) {
            float height_m =
                window->heights_m[(size_t)(first[1] + j) * window->size[0] + first[0] + i];
            if (isnan(height_m))
                continue;
            sums.pixels++;
            sums.cubic += cubic[0][i] * cubic[1][j] * height_m;
            cubic_weight += cubic[0][i] * cubic[1][j];
            sums.linear += linear[0][i] * linear[1][j] * height_m;
            sums.linear_weight += linear[0][i] * linear[1][j];
        }
    }
    sums.cubic_weight = (float)cubic_weight;
    return sums;
}

/*
 * Tiles that abut share out a node's pixels, so their weights add up to at most 1. If the sum is
 * larger the files overlap, and the one with more weight is used alone.
 */
static void add_part(struct pixel_sums *sum, struct pixel_sums part)
{
    part.covered |= sum->covered;
    sum->covered = part.covered;
    if (sum->linear_weight + part.linear_weight < 1 + 1e-6 &&
        sum->pixels + part.pixels <= CUBIC_PIXELS) {
        sum->cubic += part.cubic;
        sum->linear += part.linear;
        sum->linear_weight += part.linear_weight;
        sum->cubic_weight += part.cubic_weight;
        sum->pixels += part.pixels;
    } else if (part.linear_weight > sum->linear_weight + 1e-6) {
        *sum = part;
    }
    sum->final = sum->pixels == CUBIC_PIXELS && sum->linear_weight > 1 - 1e-6;
}

static void add_window(struct resampler *resampler, const struct elevation_file *file, double shift,
                       const struct window *window)
{
#pragma omp parallel for
    for (size_t i = 0; i < resampler->reached.count; i++) {
        FOR_EACH_NODE (node, resampler->reached.items[i], resampler->dem) {
            double pixel[2];
            if (resampler->sums[node].final || !pixel_of(resampler, file, node, shift, pixel))
                continue;
            struct pixel_sums part = sums_at(window, pixel);
            part.covered = pixel[0] >= 0 && pixel[0] <= file->size[0] && pixel[1] >= 0 &&
                           pixel[1] <= file->size[1];
            add_part(&resampler->sums[node], part);
        }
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

static void bound_blocks(struct resampler *resampler)
{
#pragma omp parallel for
    for (size_t i = 0; i < resampler->blocks.count; i++) {
        struct block *block = &resampler->blocks.items[i];
        block->bounds = rectangle_empty();
        FOR_EACH_NODE (node, block, resampler->dem)
            rectangle_include(&block->bounds, (double[]){resampler->x[node], resampler->y[node]});
    }
}

static void find_blocks(struct resampler *resampler, const struct elevation_file *file,
                        double shift)
{
    struct rectangle reach = raster_reach(file->to_world, file->size);
    reach.from[0] -= shift;
    reach.to[0] -= shift;
    resampler->reached.count = 0;
    FOR_EACH (const struct block, block, &resampler->blocks)
        if (rectangles_overlap(&block->bounds, &reach))
            LIST_ADD(&resampler->reached, block);
}

/* Notes what the window holds, and raises its depths to the sea's surface if the job says so. */
static void prepare_window(struct resampling *job, const struct elevation_file *file,
                           struct window *window)
{
    if (!isnan(window->guessed_void) && !job->with_guessed_void) {
        job->with_guessed_void = file;
        job->guessed_void = window->guessed_void;
    }
    if (window->above_zero_m > 0 &&
        (job->above_zero_m == 0 || window->above_zero_m < job->above_zero_m))
        job->above_zero_m = window->above_zero_m;
    const size_t count = (size_t)window->size[0] * (size_t)window->size[1];
    for (float *height_m = window->heights_m; height_m < window->heights_m + count; height_m++) {
        job->has_depths |= *height_m < 0;
        if (job->floods_depths && *height_m <= 0)
            *height_m = 0;
    }
}

static bool add_file(struct resampler *resampler, struct elevation_file *file, struct error *error)
{
    const elevation_set *files = resampler->job->files;
    bool ok = true;
    for (int turn = -file->in_degrees; ok && turn <= file->in_degrees; turn++) {
        struct window window = {0};
        find_blocks(resampler, file, 360 * turn);
        if (resampler->reached.count == 0 || !place_window(resampler, file, 360 * turn, &window))
            continue;
        geodata_forget_failures();
        ok = elevation_file_open(file) && window_read(&window, file, files->spec);
        if (ok) {
            prepare_window(resampler->job, file, &window);
            add_window(resampler, file, 360 * turn, &window);
        } else {
            error_set(error, ERROR_INPUT, "%s: cannot read its elevations: %s", file->path,
                      geodata_failure());
        }
        free(window.heights_m);
    }
    elevation_release(files, file);
    return ok;
}

/* Returns the height that a node has if each of its missing pixels is at the sea's level. */
static double height_beside_sea(const struct pixel_sums *sums, double sea_m)
{
    if (sums->linear == sums->linear_weight * sea_m)
        return sea_m;
    return sums->cubic + (1 - (double)sums->cubic_weight) * sea_m;
}

static void finish_node(struct dem *dem, size_t node, const struct pixel_sums *sums,
                        const struct resampling *job)
{
    if (job->floods_gaps && !sums->final) {
        dem->heights_m[node] = (float)height_beside_sea(sums, job->sea_m);
        return;
    }
    if (!sums->covered || sums->linear_weight < 0.25) {
        dem->flags[node] = DEM_FILLED | (sums->covered ? 0 : DEM_OUTSIDE);
        return;
    }
    /*
     * Sixteen pixels from different grids make no cubic, which shows in their weights. And a cubic
     * rings beside a coast, where the sea must stay exactly at zero.
     */
    const bool cubic = sums->final && fabsf(sums->cubic_weight - 1) < 2e-6F && sums->linear != 0;
    dem->heights_m[node] = (float)(cubic ? sums->cubic : sums->linear / sums->linear_weight);
}

bool dem_resample(struct dem *dem, struct resampling *job, struct error *error)
{
    const size_t nodes = dem_nodes(dem);
    struct resampler resampler = {dem, job, allocate(nodes, sizeof(struct pixel_sums)),
                                  allocate(nodes, sizeof(double)),
                                  .y = allocate(nodes, sizeof(double))};
    for (int y = 0; y < dem->size[1]; y += BLOCK_NODES)
        for (int x = 0; x < dem->size[0]; x += BLOCK_NODES)
            LIST_ADD(&resampler.blocks,
                     (struct block){{x, y},
                                    .to = {min_int(x + BLOCK_NODES, dem->size[0]),
                                           min_int(y + BLOCK_NODES, dem->size[1])}});
    bool ok = true;
    for (size_t i = 0; ok && i < job->files->count; i++) {
        struct elevation_file *file = &job->files->items[i];
        if (i == 0 || file->system != file[-1].system) {
            project_nodes(&resampler, file, job->frame);
            bound_blocks(&resampler);
        }
        ok = add_file(&resampler, file, error);
    }
#pragma omp parallel for
    for (size_t node = 0; node < nodes; node++)
        finish_node(dem, node, &resampler.sums[node], job);
    free(resampler.sums);
    free(resampler.x);
    free(resampler.y);
    free(resampler.blocks.items);
    free(resampler.reached.items);
    return ok;
}
