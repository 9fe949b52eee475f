/*
 * Decides which files a scene gets, and hands each to the module for its format. All are written to
 * staged paths, which the result folder renames into place at the end.
 */
#include "src/report/radio/files.h"

#include "base/numbers.h"
#include "src/report/radio/field.h"
#include "src/report/radio/geotiff.h"
#include "src/report/radio/kmz.h"
#include "src/report/radio/picture.h"
#include "src/report/radio/plots.h"
#include "src/report/radio/qgis.h"
#include "src/report/radio/tables.h"
#include "src/report/radio/viewer.h"
#include "src/util/output/json.h"

#include <stdlib.h>

bool radio_files_check(const struct radio_scene *scene, struct error *error)
{
    if (scene->views.field && !field_can_be_written)
        return fail_at(
            error, scene->views.origin,
            "this build has no PnetCDF, which 'field' needs; build with -Dpnetcdf=enabled");
    return true;
}

bool radio_files_write_together(const struct result_folder *folder, const struct radio_job *job,
                                struct transport *transport, struct error *error)
{
    if (!job->world.scene->views.field)
        return true;
    struct path path =
        result_path(transport_rank(transport) == 0 ? folder->staging : "", RESULT_FIELD);
    transport_broadcast(transport, &path, sizeof path);
    return field_write(path.text, job, transport, error);
}

static bool write_bands(const struct result_folder *folder, enum result_file file,
                        const struct radio_job *job, const struct band *bands, size_t count,
                        struct error *error)
{
    return geotiff_write(result_path(folder->staging, file).text, &job->plan.pixels,
                         job->world.frame.crs, bands, count, error);
}

/* Writes antenna_gain.tif, if any antenna has a pattern. */
static bool write_gains(const struct result_folder *folder, const struct radio_job *job,
                        struct band *bands, struct error *error)
{
    const size_t count = job->levels.source_count, pixels = pixels_count(&job->plan.pixels);
    bool any = false;
    for (size_t i = 0; i < count; i++)
        any |= job->coverage.gain_maps_db[i] != NULL;
    if (!any)
        return true;
    float *gains_db = allocate(count * pixels, sizeof *gains_db);
    for (size_t i = 0; i < count * pixels; i++)
        gains_db[i] = (float)coverage_gain_db(&job->coverage, i / pixels, i % pixels);
    for (size_t i = 0; i < count; i++)
        bands[i].values = gains_db + i * pixels;
    const bool ok = write_bands(folder, RESULT_GAINS, job, bands, count, error);
    free(gains_db);
    return ok;
}

/* Writes error.tif, and min_path_loss.tif if any pixel is under the floor. */
static bool write_errors(const struct result_folder *folder, const struct radio_job *job,
                         struct band *bands, struct error *error)
{
    const size_t count = job->levels.source_count, pixels = pixels_count(&job->plan.pixels);
    float *values_db = allocate(count * pixels, sizeof *values_db);
    for (size_t i = 0; i < count; i++)
        bands[i].values = values_db + i * pixels;
    for (size_t i = 0; i < count * pixels; i++)
        values_db[i] = isnan(job->levels.map_db[i]) ? NAN : job->errors.map_db[i];
    bool ok = write_bands(folder, RESULT_ERRORS, job, bands, count, error), has_bounds = false;
    for (size_t i = 0; i < count * pixels; i++) {
        values_db[i] =
            (float)errors_pixel_bound_db(&job->errors, &job->levels, i / pixels, i % pixels);
        has_bounds |= !isnan(values_db[i]);
    }
    ok = ok && (!has_bounds || write_bands(folder, RESULT_BOUNDS, job, bands, count, error));
    free(values_db);
    return ok;
}

static bool write_maps(const struct result_folder *folder, const struct radio_job *job,
                       struct error *error)
{
    const struct levels *levels = &job->levels;
    struct band *bands = allocate(levels->source_count, sizeof *bands);
    for (size_t i = 0; i < levels->source_count; i++)
        bands[i] =
            (struct band){levels->sources[i].site->label.name, "dB", levels_map_db(levels, i)};
    const bool ok = write_bands(folder, RESULT_MAP, job, bands, levels->source_count, error) &&
                    write_gains(folder, job, bands, error) &&
                    write_errors(folder, job, bands, error);
    free(bands);
    if (job->world.is_planar)
        return ok && folder_write(folder, RESULT_ROUTE, route_write, job, error);
    const struct band coverage[] = {{"power", "dBm", job->coverage.best_dbm},
                                    {"best_server", "", job->coverage.best_server},
                                    {"sinr", "dB", job->coverage.sinr_db}};
    return ok && write_bands(folder, RESULT_COVERAGE, job, coverage, 3, error) &&
           folder_write(folder, RESULT_MAP_STYLE, qgis_loss_style_write, job, error) &&
           folder_write(folder, RESULT_COVERAGE_STYLE, qgis_power_style_write, job, error);
}

static bool write_pictures(const struct result_folder *folder, const struct radio_job *job,
                           byte_list pictures[PICTURES], struct error *error)
{
    const struct views *views = &job->world.scene->views;
    pictures[PICTURE_COVERAGE] = job->world.is_planar ? plot_route(job) : picture_draw(job);
    if (job->plan.views.slices.count > 0 && !job->world.is_planar)
        pictures[PICTURE_SLICES] = plot_slices(job);
    if (views->impulse_response)
        pictures[PICTURE_ECHOES] = plot_echoes(job);
    if (views->animation)
        pictures[PICTURE_WAVEFRONT] = plot_wavefront(job);
    static const enum result_file files[PICTURE_VIEWER] = {RESULT_PICTURE, RESULT_SLICES_PICTURE,
                                                           RESULT_ECHOES_PICTURE, RESULT_WAVEFRONT};
    for (int i = 0; i < PICTURE_VIEWER; i++)
        if (pictures[i].count > 0 &&
            !folder_write(folder, files[i], bytes_write, &pictures[i], error))
            return false;
    return true;
}

static bool write_tables(const struct result_folder *folder, const struct radio_job *job,
                         struct error *error)
{
    const struct radio_scene *scene = job->world.scene;
    const struct views *views = &scene->views;
    return folder_write(folder, RESULT_RECEIVERS, receivers_write, job, error) &&

           (!scene->has_link_matrix ||
            folder_write(folder, RESULT_LINK_MATRIX, link_matrix_write, job, error)) &&
           (!views->slices.count ||
            folder_write(folder, RESULT_SLICES, slices_write, job, error)) &&
           (!views->impulse_response ||
            folder_write(folder, RESULT_ECHOES, echoes_write, job, error));
}

static byte_list draw_viewer(const struct radio_job *job)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = allocated(open_memstream(&text, &length));
    viewer_write(out, job);
    fclose(out);
    return (byte_list){(unsigned char *)text, length, length};
}

/*
 * Most of the time goes into compression, so the files are made side by side. The GeoTIFFs come
 * first, since threads cannot share their work.
 */
bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list pictures[PICTURES], struct error *error)
{
    const struct world *world = &job->world;
    struct error errors[4] = {0};
#pragma omp parallel
#pragma omp single
    {
#pragma omp task
        if (world->has_map)
            write_maps(folder, job, &errors[2]);
#pragma omp task
        if (world->has_map && !world->is_planar)
            pictures[PICTURE_VIEWER] = draw_viewer(job);
#pragma omp task
        write_pictures(folder, job, pictures, &errors[0]);
#pragma omp task
        write_tables(folder, job, &errors[1]);
#pragma omp task
        if (world->frame.crs)
            kmz_write(folder, job, &errors[3]);
    }
    for (size_t i = 0; i < COUNT_OF(errors) && !error->kind; i++)
        *error = errors[i];
    return !error->kind;
}

json_t *radio_summary(const struct radio_job *job)
{
    const struct radio_scene *scene = job->world.scene;
    const struct coverage *coverage = &job->coverage;
    const double km2 = scene->has_map && !job->world.is_planar ? 1e-6 : NAN;
    json_t *sources = json_array();
    for (size_t i = 0; i < job->levels.source_count; i++) {
        const struct station *source = &job->levels.sources[i];
        const struct antenna *antenna = source->site->antenna;

        json_array_append_new(
            sources,
            json_pack("{so so so so sf sf so}", "name", json_safe_string(source->site->label.name),
                      "x_m", json_figure(source->at_m[X]), "y_m", json_figure(source->at_m[Y]),
                      "height_m", json_figure(source->height_m), "power_dbm",
                      source->site->power_dbm, "gain_db",
                      antenna ? antenna->gain_dbi - antenna->cable_loss_db : 0.0, "served_km2",
                      json_figure(coverage->served_m2[i] * km2)));
    }
    json_t *summary = json_copy(job->plan.summary);
    json_object_set_new(summary, "solver", json_string(job->solver->name));
    json_object_update_new(
        summary,
        json_pack("{sf so sf so so so so so}", "frequency_hz", scene->frequency_hz, "map_height_m",
                  json_figure(scene->has_map ? scene->map_height_m : NAN), "sensitivity_dbm",
                  scene->sensitivity_dbm, "covered_km2", json_figure(coverage->covered_m2 * km2),
                  "covered_share",
                  json_figure(isnan(km2) ? NAN : coverage->covered_m2 / coverage->mapped_m2),
                  "undecided_km2", json_figure(coverage->undecided_m2 * km2), "estimated_error_db",
                  json_figure(job->errors.rms_db), "transmitters", sources));
    return summary;
}
