/*
 * Charts are panels of one size, stacked from the top. A slice shows the nearest sample at each
 * pixel, with the ground, foliage and buildings drawn over it from the world.
 */
#include "src/report/radio/plots.h"

#include "base/numbers.h"
#include "src/report/draw/apng.h"
#include "src/report/draw/chart.h"
#include "src/report/radio/shading.h"

#include <assert.h>
#include <stdlib.h>

/* Sizes are in pixels. */
enum {
    PLOT_LEFT = 76,
    PLOT_WIDTH = 900,
    PLOT_RIGHT = 180,
    PLOT_ABOVE = 44,
    PLOT_HEIGHT = 300,
    PLOT_BELOW = 56
};
enum {
    PANEL = PLOT_ABOVE + PLOT_HEIGHT + PLOT_BELOW,
    MAX_LINES = 8,
    ANIMATION_ACROSS = 640,
    CAPTION_HEIGHT = 30
};

static const struct colour soil = {0.42, 0.37, 0.32}, masonry = {0.25, 0.25, 0.28},
                           leaves = {0.1, 0.45, 0.15};

static cairo_t *open_panels(size_t count)
{
    return canvas_open(PLOT_LEFT + PLOT_WIDTH + PLOT_RIGHT, (int)count * PANEL, false);
}

static struct chart panel(cairo_t *cairo, size_t index)
{
    return (struct chart){
        cairo,  PLOT_LEFT, (int)index * PANEL + PLOT_ABOVE, PLOT_WIDTH, PLOT_HEIGHT, {0, 1},
        {0, 1}, 0};
}

/* Gives the range of the values in whole tens, leaving out the few most extreme. */
static void span_of(const float *values, size_t count, double span[2])
{
    shading_quantiles(values, count, span);
    span[0] = isnan(span[0]) ? 0 : 10 * floor(span[0] / 10);
    span[1] = span[0] + 10 * fmax(ceil((span[1] - span[0]) / 10), 1);
}

struct slice_image {
    const struct radio_job *job;
    const struct slice *slice;
    const struct chart *chart;
    double span_db[2];
};

static bool is_in_obstacle(const struct world *world, const double point_m[AXES], double margin_m)
{
    FOR_EACH (const struct obstacle, box, &world->obstacles) {
        bool inside = point_m[Z] >= box->from_m[Z] && point_m[Z] <= box->to_m[Z];
        for (int axis = X; axis <= Y; axis++)
            inside &= point_m[axis] > box->from_m[axis] - margin_m &&
                      point_m[axis] < box->to_m[axis] + margin_m;
        if (inside)
            return true;
    }
    return clutter_building_around(world->clutter, point_m) ||
           clutter_wall_at(world->clutter, point_m);
}

static bool slice_colour_at(const void *context, int column, int row, struct colour *colour)
{
    const struct slice_image *image = context;
    const struct slice *slice = image->slice;
    const struct world *world = &image->job->world;
    const struct chart *chart = image->chart;
    const double share = (column + 0.5) / chart->width;
    double point_m[AXES];
    for (int axis = X; axis <= Y; axis++)
        point_m[axis] = slice->from_m[axis] + share * (slice->to_m[axis] - slice->from_m[axis]);
    point_m[Z] = chart->y[1] + (chart->y[0] - chart->y[1]) * (row + 0.5) / chart->height;
    const long nearest = lround(share * (slice->column_count - 1));
    const int layer =
        clamp_int((int)lround((point_m[Z] - slice->columns[nearest].bottom_m) / slice->row_m), 0,
                  slice->row_count - 1);
    const float *loss_db = image->job->levels.views.slices_db + slice->first_point +
                           nearest * slice->row_count + layer;
    /* The nearest column may start above the ground that is drawn: the march's by a few rows. */
    const int rows = image->job->plan.estimate.map_step_m > 0 ? 4 : 1;
    double value_db = *loss_db;
    for (int up = 1; isnan(value_db) && up <= rows && layer + up < slice->row_count; up++)
        value_db = loss_db[up];
    const double *span_db = image->span_db;
    *colour = isnan(value_db)
                  ? no_value_colour
                  : colour_of_level((span_db[1] - value_db) / (span_db[1] - span_db[0]));

    const double height_m = point_m[Z] - dem_height(&world->dem, point_m[X], point_m[Y]);
    const struct canopy canopy = clutter_canopy_at(world->clutter, point_m);
    if (height_m > canopy.base_m && height_m < canopy.top_m && (column + row) % 4 == 0)
        *colour = leaves;
    if (is_in_obstacle(world, point_m, fabs(chart->x[1] - chart->x[0]) / chart->width / 2))
        *colour = masonry;
    if (world->has_ground && height_m < 0)
        *colour = soil;
    return true;
}

static struct chart draw_slice(cairo_t *cairo, size_t index, const struct radio_job *job)
{
    const struct slice *slice = &job->plan.views.slices.items[index];
    struct chart chart = panel(cairo, index);
    chart.x[0] = job->world.is_planar ? slice->from_m[X] : 0;
    chart.x[1] =
        chart.x[0] + hypot(slice->to_m[X] - slice->from_m[X], slice->to_m[Y] - slice->from_m[Y]);
    chart.y[0] = slice->altitudes_m[0];
    chart.y[1] = slice->altitudes_m[1];
    struct slice_image image = {job, slice, &chart, {0}};
    span_of(job->levels.views.slices_db + slice->first_point, slice_points(slice), image.span_db);
    canvas_set_pixels(cairo, chart.left, chart.top, chart.width, chart.height, slice_colour_at,
                      &image);
    char *title = text_printf("%s: the field of %s at %s",
                              job->world.is_planar ? "Along the route" : slice->name,
                              job->levels.sources[slice->transmitter].site->label.name,
                              format_amount(job->world.scene->frequency_hz, "Hz").text);
    chart_axes(&chart, title, "Distance (m)", "Altitude (m)");
    chart_colour_bar(&chart, "Path loss (dB)", image.span_db[1], image.span_db[0]);
    free(title);
    return chart;
}

byte_list plot_slices(const struct radio_job *job)
{
    cairo_t *cairo = open_panels(job->plan.views.slices.count);
    for (size_t i = 0; i < job->plan.views.slices.count; i++)
        draw_slice(cairo, i, job);
    return canvas_to_png(cairo);
}

static void draw_losses(struct chart *chart, const struct radio_job *job, size_t source)
{
    const struct levels *levels = &job->levels;
    const struct station *from = &levels->sources[source];
    const struct colour colour = colour_of_series(source);
    bool is_drawing = false;
    for (size_t pixel = 0; pixel < pixels_count(&levels->plan->pixels); pixel++) {
        double point_m[2];
        pixels_point(&levels->plan->pixels, pixel, point_m);
        chart_line_to(chart, point_m[X], levels_map_db(levels, source)[pixel], &is_drawing);
    }
    chart_stroke(chart, colour, 1.5);
    for (size_t i = 0; i < job->world.receiver_count; i++) {
        const struct station *to = &job->world.receivers[i];
        const double loss_db = levels_link(levels, from, to).loss_db;
        if (loss_db >= chart->y[1] && loss_db <= chart->y[0])
            chart_dot(chart, to->at_m[X], loss_db, colour,
                      job->world.receiver_count > 100 ? 1.2 : 4);
    }
    chart_key(chart, colour, from->site->label.name);
}

byte_list plot_route(const struct radio_job *job)
{
    assert(job->world.is_planar);
    const struct world *world = &job->world;
    const struct levels *levels = &job->levels;
    cairo_t *cairo = open_panels(2);
    const struct chart field = draw_slice(cairo, 0, job);
    for (size_t i = 0;
         i < (world->receiver_count > 100 ? world->transmitter_count : world_station_count(world));
         i++)
        if (world->transmitters[i].in_area)
            canvas_marker(cairo, chart_x(&field, world->transmitters[i].at_m[X]),
                          chart_y(&field, world->transmitters[i].at_m[Z]),
                          i < world->transmitter_count, 4);

    struct chart chart = panel(cairo, 1);
    double min_db = levels_free_space_db(world, world_size_m(world, X) / 100), max_db = min_db + 40;
    for (size_t i = 0; i < levels->source_count * pixels_count(&levels->plan->pixels); i++)
        max_db = fmax(max_db, levels->map_db[i]);
    for (size_t i = 0; i < levels->source_count * world->receiver_count; i++) {
        const double loss_db = levels_link(levels, &levels->sources[i / world->receiver_count],
                                           &world->receivers[i % world->receiver_count])
                                   .loss_db;
        min_db = fmin(min_db, loss_db);
        max_db = fmax(max_db, loss_db);
    }
    chart.x[0] = field.x[0];
    chart.x[1] = field.x[1];
    chart.y[0] = max_db + 3;
    chart.y[1] = min_db - 8;
    char title[100] = "Path loss at the receivers";
    if (world->has_map)
        snprintf(title, sizeof title, "Path loss %g m above the ground; dots are receivers",
                 world->scene->map_height_m);
    chart_axes(&chart, title, "Distance (m)", "Path loss (dB)");
    bool is_drawing = false;
    for (int i = 0; i <= PLOT_WIDTH; i++) {
        const double x_m = chart.x[0] + (chart.x[1] - chart.x[0]) * i / PLOT_WIDTH;
        chart_line_to(&chart, x_m,
                      levels_free_space_db(world, fabs(x_m - levels->sources->at_m[X])),
                      &is_drawing);
    }
    chart_stroke(&chart, faint, 1);
    chart_key(&chart, faint, "Free space");
    for (size_t i = 0; i < levels->source_count && i < MAX_LINES; i++)
        draw_losses(&chart, job, i);
    return canvas_to_png(cairo);
}

byte_list plot_echoes(const struct radio_job *job)
{
    assert(job->levels.views.echoes);
    const struct world *world = &job->world;
    const struct echo *echoes = job->levels.views.echoes;
    const size_t pairs =
        (size_t)fmin((double)(world->transmitter_count * world->receiver_count), MAX_LINES);
    struct chart chart = panel(open_panels(1), 0);
    double peak_db = -100;
    for (size_t pair = 0; pair < pairs; pair++) {
        chart.x[1] = fmax(chart.x[1], echoes[pair].first_ns +
                                          (double)echoes[pair].count * echoes[pair].step_ns);
        for (size_t i = 0; i < echoes[pair].count; i++)
            peak_db = fmax(peak_db, echoes[pair].gain_db[i]);
    }
    chart.y[0] = peak_db - 60;
    chart.y[1] = peak_db + 4;
    chart_axes(&chart, "Impulse responses", "Delay (ns)", "Power over free space (dB)");
    for (size_t pair = 0; pair < pairs; pair++) {
        const struct echo *echo = &echoes[pair];
        bool is_drawing = false;
        for (size_t i = 0; i < echo->count; i++) {
            const double delay_ns = echo->first_ns + (double)i * echo->step_ns;
            chart_line_to(&chart, delay_ns, delay_ns < 0 ? NAN : echo->gain_db[i], &is_drawing);
        }
        chart_stroke(&chart, colour_of_series(pair), 1.5);
        char *name = text_printf("%s to %s",
                                 world->transmitters[pair / world->receiver_count].site->label.name,
                                 world->receivers[pair % world->receiver_count].site->label.name);
        chart_key(&chart, colour_of_series(pair), name);
        free(name);
    }
    return canvas_to_png(chart.cairo);
}

struct frame_image {
    const struct radio_job *job;
    const struct colour *basemap; /* a colour for each point of a frame */
    int frame, zoom;
    double peak;
};

/* Shows the energy that arrived since the previous frame, over a range of 40 dB. */
static bool frame_colour_at(const void *context, int column, int row, struct colour *colour)
{
    const struct frame_image *image = context;
    const struct view_plan *views = &image->job->plan.views;
    const ptrdiff_t points = (ptrdiff_t)frame_points(views),
                    point = (ptrdiff_t)(row / image->zoom) * views->frame_size[X] +
                            column / image->zoom;
    const float *so_far = image->job->levels.views.frames + image->frame * points + point;
    const double arrived = *so_far - (image->frame ? so_far[-points] : 0);
    const double share = arrived > 0 ? fmin(1 + log10(arrived / image->peak) / 4, 1) : 0;
    *colour =
        colour_blend(image->basemap[point], colour_of_level(share), fmin(fmax(4 * share, 0), 1));
    return true;
}

byte_list plot_wavefront(const struct radio_job *job)
{
    const struct view_plan *views = &job->plan.views;
    const int width = views->frame_size[X], height = views->frame_size[Y],
              stride = views->frame_stride;
    const size_t points = frame_points(views);
    struct colour *basemap = allocate(points, sizeof *basemap);
    for (size_t i = 0; i < points; i++) {
        double point_m[2];
        pixels_point(&job->plan.pixels, (i / width * job->plan.pixels.width + i % width) * stride,
                     point_m);
        basemap[i] = colour_blend(shading_basemap(&job->world, no_value_colour, point_m,
                                                  stride * job->plan.pixels.size_m),
                                  ink, 0.45);
    }
    double span[2];
    shading_quantiles(job->levels.views.frames + (FRAMES - 1) * points, points, span);
    struct frame_image image = {job, basemap, 0,
                                max_int(ANIMATION_ACROSS / max_int(width, height), 1), span[1]};
    const double frame_s = job->levels.views.frame_steps * views->step_s;
    byte_list frames[FRAMES];
    for (; image.frame < FRAMES; image.frame++) {
        cairo_t *cairo = canvas_open(max_int(width * image.zoom, 240),
                                     height * image.zoom + CAPTION_HEIGHT, false);
        canvas_set_pixels(cairo, 0, CAPTION_HEIGHT, width * image.zoom, height * image.zoom,
                          frame_colour_at, &image);
        canvas_text(cairo, (struct pen){15, ink, false, false}, 4, 20,
                    "The wave front after %.3g µs", 1e6 * frame_s * (image.frame + 1));
        frames[image.frame] = canvas_to_png(cairo);
    }
    const byte_list animation = apng_join(frames, FRAMES, 100);
    for (int i = 0; i < FRAMES; i++)
        free(frames[i].items);
    free(basemap);
    return animation;
}
