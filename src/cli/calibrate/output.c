/*
 * The files are staged and then put in place together, as those of a run are. The residuals are the
 * held-out ones, so they show the error to expect where nothing was measured.
 */
#include "src/cli/calibrate/output.h"

#include "src/report/draw/chart.h"
#include "src/report/radio/geotiff.h"
#include "src/util/output/csv.h"
#include "src/util/output/folder.h"
#include "src/util/output/json.h"

#include <stdlib.h>

enum { CALIBRATION_FORMAT = 1, PLOT_SIDE = 340, PLOT_GAP = 90, PLOT_MARGIN = 76, PLOT_TOP = 44 };

/* Residuals this large have the strongest colour. */
static const double colour_span_db = 15;

/*
 * Returns the offset for a transmitter's map: the mean over its points, or over all if it was not
 * measured. Uncalibrated levels say nothing of the offset, so the map then keeps its mean at the
 * measured places.
 */
static double map_offset_db(const struct calibration *calibration, size_t source)
{
    const struct measurements *measurements = &calibration->measurements;
    double sum_db = 0, own_sum_db = 0, own_count = 0;
    FOR_EACH (const struct measurement, point, &measurements->points) {
        const double offset_db =
            measurements->are_absolute
                ? calibration->fit.offsets_db[point->group]
                : -fit_correction_db(&calibration->fit, point->range_m, point->excess_db);
        sum_db += offset_db;
        if (point->source == source && measurements->are_absolute) {
            own_sum_db += offset_db;
            own_count++;
        }
    }
    return own_count > 0 ? own_sum_db / own_count : sum_db / (double)measurements->points.count;
}

static bool write_map(const struct calibration *calibration, const char *path, struct error *error)
{
    const struct stored_run *run = &calibration->run;
    const size_t pixels = pixels_count(&run->pixels);
    float *loss_db = allocate(run->source_count * pixels, sizeof *loss_db);
    struct band *bands = allocate(run->source_count, sizeof *bands);
    for (size_t source = 0; source < run->source_count; source++) {
        const double offset_db = map_offset_db(calibration, source);
        for (size_t pixel = 0; pixel < pixels; pixel++) {
            const double before_db = run->loss_db[source * pixels + pixel],
                         range_m = stored_run_range_m(run, source, pixel);
            loss_db[source * pixels + pixel] =
                (float)(before_db + offset_db +
                        fit_correction_db(&calibration->fit, range_m,
                                          before_db - stored_run_free_space_db(run, range_m)));
        }
        bands[source] = (struct band){run->sources[source].name, "dB", loss_db + source * pixels};
    }
    const bool ok = geotiff_write(path, &run->pixels, run->crs, bands, run->source_count, error);
    free(bands);
    free(loss_db);
    return ok;
}

static double residual_db(const struct calibration *calibration, enum model model, size_t point)
{
    return calibration->measurements.points.items[point].measured_db -
           calibration->fit.held_out_db[model][point];
}

static void write_residuals(FILE *out, const void *content)
{
    const struct calibration *calibration = content;
    const struct measurements *measurements = &calibration->measurements;
    fputs("line,transmitter,group,fold,x_m,y_m,distance_m,measured_loss_db,predicted_loss_db,"
          "residual_db,log_distance_residual_db\n",
          out);
    for (size_t i = 0; i < measurements->points.count; i++) {
        const struct measurement *point = &measurements->points.items[i];
        fprintf(out, "%d,", point->line);
        csv_name(out, calibration->run.sources[point->source].name);
        fputc(',', out);
        csv_name(out, measurements->groups.items[point->group].name);
        fprintf(out, ",%d,%.2f,%.2f,%.2f,%.2f,%.2f,%.2f,%.2f\n", calibration->fit.folds[i] + 1,
                point->at_m[X], point->at_m[Y], point->range_m, point->measured_db,
                point->predicted_db, residual_db(calibration, MODEL_CORRECTED, i),
                residual_db(calibration, fit_baseline(&calibration->fit), i));
    }
}

static struct chart chart_at(cairo_t *cairo, int index)
{
    return (struct chart){cairo,     PLOT_MARGIN + index * (PLOT_SIDE + PLOT_GAP),
                          PLOT_TOP,  PLOT_SIDE,
                          PLOT_SIDE, {0, 1},
                          {0, 1},    0};
}

static void draw_over_distance(struct chart chart, const struct calibration *calibration,
                               enum model model, const char *name)
{
    const struct measurements *measurements = &calibration->measurements;
    for (size_t i = 0; i < measurements->points.count; i++) {
        chart.x[1] = fmax(chart.x[1], 1.03 * measurements->points.items[i].range_m);
        for (int other = 0; other < MODELS; other++)
            chart.y[1] = fmax(chart.y[1], other == MODEL_OFFSETS_ONLY
                                              ? 0
                                              : 1.03 * fabs(residual_db(calibration, other, i)));
    }
    chart.y[0] = -chart.y[1];
    char title[80];
    snprintf(title, sizeof title, "%s: %.1f dB RMS", name, calibration->fit.error_db[model]);
    chart_axes(&chart, title, "Distance (m)", "Measured less predicted loss, held out (dB)");
    for (size_t i = 0; i < measurements->points.count; i++)
        chart_dot(&chart, measurements->points.items[i].range_m, residual_db(calibration, model, i),
                  colour_of_series(measurements->points.items[i].source), 1.8);
}

static byte_list plot_residuals(const struct calibration *calibration)
{
    const struct measurements *measurements = &calibration->measurements;
    cairo_t *cairo = canvas_open(PLOT_MARGIN + 3 * (PLOT_SIDE + PLOT_GAP) + 30,
                                 PLOT_TOP + PLOT_SIDE + 56, false);
    draw_over_distance(chart_at(cairo, 0), calibration, fit_baseline(&calibration->fit),
                       "Log-distance");
    draw_over_distance(chart_at(cairo, 1), calibration, MODEL_CORRECTED, "Calibrated");

    const struct rectangle extent = measurements->extent;
    const double side_m = fmax(extent.to[X] - extent.from[X], extent.to[Y] - extent.from[Y]);
    struct chart map = chart_at(cairo, 2);
    map.x[0] = map.y[0] = -0.03 * side_m;
    map.x[1] = map.y[1] = 1.03 * side_m;
    chart_axes(&map, "Calibrated, by place", "East (m)", "North (m)");
    for (size_t i = 0; i < measurements->points.count; i++) {
        const double *at_m = measurements->points.items[i].at_m;
        chart_dot(&map, at_m[X] - extent.from[X], at_m[Y] - extent.from[Y],
                  colour_of_level(0.5 - residual_db(calibration, MODEL_CORRECTED, i) /
                                            (2 * colour_span_db)),
                  2.5);
    }
    chart_colour_bar(&map, "Residual (dB)", colour_span_db, -colour_span_db);
    return canvas_to_png(cairo);
}

static json_t *figures_of(const struct calibration *calibration)
{
    const struct fit *fit = &calibration->fit;
    const struct measurements *measurements = &calibration->measurements;
    json_t *offsets = json_array();
    for (size_t i = 0; i < measurements->groups.count; i++) {
        const struct group *group = &measurements->groups.items[i];
        json_array_append_new(
            offsets,
            json_pack("{so so sf}", "transmitter",
                      json_safe_string(calibration->run.sources[group->source].name), "group",
                      json_safe_string(group->name), "offset_db", fit->offsets_db[i]));
    }
    return allocated(json_pack(
        "{si sO? sI si sf sf sf sf sf sf sf sf sb so so}", "format", CALIBRATION_FORMAT,
        "run_checksum", json_object_get(calibration->run.summary, "checksum"), "points",
        (json_int_t)measurements->points.count, "folds", FOLDS, "block_m", fit->block_m, "rmse_db",
        fit->error_db[MODEL_CORRECTED], "log_distance_rmse_db", fit->error_db[fit_baseline(fit)],
        "offsets_only_rmse_db", fit->error_db[MODEL_OFFSETS_ONLY], "fitted_rmse_db",
        fit->fitted_error_db, "exponent", fit->exponent, "excess_scale", fit->scale, "reference_m",
        fit->reference_m, "absolute", measurements->are_absolute, "offsets", offsets, "warnings",
        json_warnings(&calibration->notes)));
}

bool calibration_write(const struct calibration *calibration, const char *path, struct error *error)
{
    struct result_folder folder;
    if (!folder_begin(&folder, path, error))
        return false;
    const byte_list plot = plot_residuals(calibration);
    json_t *figures = figures_of(calibration);
    if (write_map(calibration, result_path(folder.staging, RESULT_CALIBRATED).text, error) &&
        folder_write(&folder, RESULT_RESIDUALS, write_residuals, calibration, error) &&
        folder_write(&folder, RESULT_RESIDUALS_PICTURE, bytes_write, &plot, error))
        folder_write(&folder, RESULT_CALIBRATION, json_write, figures, error);
    json_decref(figures);
    free(plot.items);
    return folder_end(&folder, 0, error);
}
