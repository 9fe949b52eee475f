/*
 * The layers, the sites and a base map are embedded in the page as JSON, followed by viewer.js,
 * which draws them. So the page needs no other file and no network.
 */
#include "src/report/radio/viewer.h"

#include "base/numbers.h"
#include "src/report/radio/shading.h"
#include "src/util/output/html.h"
#include "src/util/output/json.h"

#include <assert.h>
#include <stdlib.h>
#include <zlib.h>

/* Larger maps are thinned out, and not all transmitters get a layer, to keep the page small. */
enum { MAX_ACROSS = 1200, MAX_VALUES = 6000000, MAX_LAYERS = 32, MAX_SITES = 2000, KNOTS = 8 };

/* The lines of viewer.js, which the build turns into strings. */
static const char *const script[] = {
#include "src/report/viewer_script.h"
};

struct view {
    const struct radio_job *job;
    int stride, width, height;
};

static json_t *base64_of(byte_list bytes)
{
    char *text = base64_encode(bytes.items, bytes.count);
    json_t *string = json_string_nocheck(text);
    free(text);
    free(bytes.items);
    return string;
}

/*
 * Encodes a layer for the script. Values become 16-bit multiples of `unit`, and are delta-coded.
 * All low bytes come first and then all high bytes, which compresses better.
 */
static json_t *pack(const struct view *view, const float *values, double unit)
{
    const size_t count = (size_t)view->width * (size_t)view->height;
    unsigned char *bytes = allocate(2 * count, 1);
    long previous = 0;
    for (size_t i = 0; i < count; i++) {
        const double value =
            values[(i / view->width * view->job->plan.pixels.width + i % view->width) *
                   view->stride];
        const long whole =
            isnan(value) ? INT16_MIN : lround(fmin(fmax(value / unit, -INT16_MAX), INT16_MAX));
        const uint16_t delta = (uint16_t)(whole - previous);
        bytes[i] = delta & 255;
        bytes[count + i] = delta >> 8;
        previous = whole;
    }
    uLongf size = compressBound(2 * count);
    unsigned char *packed = allocate(size, 1);
    compress2(packed, &size, bytes, 2 * count, Z_BEST_SPEED);
    free(bytes);
    return base64_of((byte_list){packed, size, size});
}

static json_t *colour_text(struct colour c)
{
    const int bytes = (int)colour_bytes(c);
    return json_pack("[iii]", bytes >> 16, bytes >> 8 & 255, bytes & 255);
}

static json_t *level_layer(const struct view *view, const char *name, const char *unit,
                           const float *values, bool is_loss)
{
    const struct level_scale scale =
        shading_scale_of(values, pixels_count(&view->job->plan.pixels), is_loss);
    json_t *colours = json_array();
    for (int band = 0; band < scale.bands; band++)
        json_array_append_new(colours, colour_text(scale.colours[band]));
    return json_pack("{so ss sf sf sf so so}", "name", json_safe_string(name), "unit", unit, "step",
                     0.1, "lowest", scale.lowest_db, "band", scale.band_db, "colours", colours,
                     "data", pack(view, values, 0.1));
}

static json_t *server_layer(const struct view *view)
{
    const struct levels *levels = &view->job->levels;
    json_t *colours = json_array(), *names = json_array();
    for (size_t i = 0; i < levels->source_count; i++) {
        json_array_append_new(colours, colour_text(colour_of_series(i)));
        json_array_append_new(names, json_safe_string(levels->sources[i].site->label.name));
    }
    return json_pack("{ss si si si so so so}", "name", "Best server", "step", 1, "lowest", 1,
                     "band", 1, "colours", colours, "names", names, "data",
                     pack(view, view->job->coverage.best_server, 1));
}

/* The error is that of the strongest source. Its bands are the same in every report. */
static json_t *error_layer(const struct view *view)
{
    enum { BANDS = 8 };
    const struct radio_job *job = view->job;
    const size_t pixels = pixels_count(&job->plan.pixels);
    float *errors_db = allocate(pixels, sizeof *errors_db);
    for (size_t i = 0; i < pixels; i++) {
        const float server = job->coverage.best_server[i];
        errors_db[i] = isnan(server) ? NAN : job->errors.map_db[((size_t)server - 1) * pixels + i];
    }
    json_t *colours = json_array();
    for (int band = 0; band < BANDS; band++)
        json_array_append_new(colours, colour_text(colour_of_level(1 - band / (BANDS - 1.0))));
    json_t *layer =
        json_pack("{ss ss sf si sf so so}", "name", "Expected error", "unit", "dB", "step", 0.1,
                  "lowest", 0, "band", 1.5, "colours", colours, "data", pack(view, errors_db, 0.1));
    free(errors_db);
    return layer;
}

/*
 * Returns the places where every source is under the floor, or JSON null if there are none. Each
 * has its least loss in whole dB, which is negated where it leaves the coverage undecided.
 */
static json_t *bounds_of(const struct view *view)
{
    const struct radio_job *job = view->job;
    double least_db[BOUND_KINDS];
    shading_least_bounds(job, least_db);
    if (isnan(least_db[BOUND_NOT_COVERED]) && isnan(least_db[BOUND_UNDECIDED]))
        return json_null();
    const size_t pixels = pixels_count(&job->plan.pixels);
    float *bounds_db = allocate(pixels, sizeof *bounds_db);
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const enum bound_kind kind = shading_bound_kind(job, pixel);
        double bound_db = NAN;
        for (size_t i = 0; kind != BOUND_NONE && i < job->levels.source_count; i++)
            bound_db = fmin(bound_db, errors_pixel_bound_db(&job->errors, &job->levels, i, pixel));
        bounds_db[pixel] = (float)((kind == BOUND_UNDECIDED ? -1 : 1) * floor(bound_db));
    }
    json_t *kinds = json_array();
    for (enum bound_kind kind = BOUND_NOT_COVERED; kind < BOUND_KINDS; kind++)
        json_array_append_new(kinds,
                              json_pack("{ss so so}", "name",
                                        kind == BOUND_UNDECIDED ? "undecided" : "not covered",
                                        "colour", colour_text(bound_colours[kind]), "least",
                                        json_figure(least_db[kind])));
    json_t *bounds = json_pack("{so so}", "kinds", kinds, "data", pack(view, bounds_db, 1));
    free(bounds_db);
    return bounds;
}

static json_t *layers_of(const struct view *view)
{
    const struct levels *levels = &view->job->levels;
    json_t *layers = json_array();
    json_array_append_new(
        layers, level_layer(view, "Received power", "dBm", view->job->coverage.best_dbm, false));
    if (levels->source_count > 1) {
        json_array_append_new(layers, server_layer(view));
        json_array_append_new(layers,
                              level_layer(view, "SINR", "dB", view->job->coverage.sinr_db, false));
    }
    const size_t max_layers =
        (size_t)clamp_int(MAX_VALUES / (view->width * view->height), 1, MAX_LAYERS);
    for (size_t i = 0; i < levels->source_count && i < max_layers; i++) {
        char *name = text_printf("Path loss from %s", levels->sources[i].site->label.name);
        json_array_append_new(layers,
                              level_layer(view, name, "dB", levels_map_db(levels, i), true));
        free(name);
    }
    json_array_append_new(layers, error_layer(view));
    return layers;
}

static json_t *sites_of(const struct world *world)
{
    json_t *sites = json_array();
    for (size_t i = 0; i < world_station_count(world);
         i += 1 + (i < world->transmitter_count ? 0 : world->receiver_count / MAX_SITES)) {
        const struct station *station = &world->transmitters[i];
        if (station->in_area)
            json_array_append_new(sites, json_pack("{so sf sf sb}", "name",
                                                   json_safe_string(station->site->label.name), "x",
                                                   station->at_m[X], "y", station->at_m[Y], "sends",
                                                   i < world->transmitter_count));
    }
    return sites;
}

/*
 * Returns longitudes and latitudes on a coarse raster, for the script to interpolate. It returns
 * JSON null if the frame is in local metres.
 */
static json_t *knots_of(const struct radio_job *job)
{
    const struct pixels *pixels = &job->plan.pixels;
    json_t *knots = job->world.frame.crs ? json_array() : json_null();
    for (int row = 0; job->world.frame.crs && row <= KNOTS; row++) {
        for (int column = 0; column <= KNOTS; column++) {
            const struct place place = frame_place(
                &job->world.frame,
                (double[]){pixels->west_m + pixels->size_m * pixels->width * column / KNOTS,
                           pixels->north_m - pixels->size_m * pixels->height * row / KNOTS});
            json_array_append_new(knots, json_pack("[ff]", place.x, place.y));
        }
    }
    return knots;
}

static double basemap_pixel_m(const struct pixels *pixels)
{
    const int across = max_int(pixels->width, pixels->height);
    return pixels->size_m * across / clamp_int(2 * across, 300, 1000);
}

static bool basemap_colour_at(const void *context, int column, int row, struct colour *colour)
{
    const struct radio_job *job = context;
    const struct pixels *pixels = &job->plan.pixels;
    const double pixel_m = basemap_pixel_m(pixels);
    *colour = shading_basemap(&job->world, (struct colour){0.96, 0.96, 0.95},
                              (double[]){pixels->west_m + (column + 0.5) * pixel_m,
                                         pixels->north_m - (row + 0.5) * pixel_m},
                              pixel_m);
    return true;
}

static json_t *basemap_of(const struct radio_job *job)
{
    const struct pixels *pixels = &job->plan.pixels;
    const int width = pixels_across(pixels->width * pixels->size_m, basemap_pixel_m(pixels));
    const int height = pixels_across(pixels->height * pixels->size_m, basemap_pixel_m(pixels));
    cairo_t *cairo = canvas_open(width, height, false);
    canvas_set_pixels(cairo, 0, 0, width, height, basemap_colour_at, job);
    return base64_of(canvas_to_png(cairo));
}

void viewer_write(FILE *out, const struct radio_job *job)
{
    assert(job->world.has_map);
    const struct pixels *pixels = &job->plan.pixels;
    const int stride = divide_up(max_int(pixels->width, pixels->height), MAX_ACROSS);
    const struct view view = {job, stride, divide_up(pixels->width, stride),
                              divide_up(pixels->height, stride)};
    json_t *map = allocated(json_pack(
        "{sf sf sf sf sf si si so so so so so}", "west", pixels->west_m, "north", pixels->north_m,
        "across", pixels->width * pixels->size_m, "down", pixels->height * pixels->size_m, "pixel",
        pixels->size_m * stride, "width", view.width, "height", view.height, "layers",
        layers_of(&view), "bounds", bounds_of(&view), "sites", sites_of(&job->world), "knots",
        knots_of(job), "scenery", basemap_of(job)));
    char *text =
        allocated(json_dumps(map, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(11)));
    fputs("<section id=\"viewer\" hidden><h2>Explore</h2><p><label>Layer <select></select></label> "
          "<button type=\"button\">Show all</button> <span class=\"aside\">Drag to pan, and scroll "
          "or press + and - to zoom.</span></p>"
          "<canvas tabindex=\"0\" aria-label=\"Map\"></canvas><p "
          "class=\"keys\"></p><p><output>&nbsp;</output></p></section>\n"
          "<script type=\"application/json\" id=\"map\">",
          out);
    for (const char *c = text; *c; c++) /* or a name could close the script element */
        *c == '<' ? fputs("\\u003c", out) : fputc(*c, out);
    fputs("</script>\n<script>\n", out);
    for (size_t i = 0; i < COUNT_OF(script); i++)
        fprintf(out, "%s\n", script[i]);
    fputs("</script>\n", out);
    free(text);
    json_decref(map);
}
