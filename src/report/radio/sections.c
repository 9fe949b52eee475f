/*
 * Writes the sections of report.html for a radio scene: pictures, links, transmitters, and the
 * solver's caveats.
 */
#include "src/report/radio/files.h"

#include "src/util/output/html.h"

#include <math.h>

/* Tables are cut at this many rows. The files beside the page hold everything. */
enum { MAX_ROWS = 500 };

static void write_picture(FILE *out, const byte_list *png, const char *description,
                          const char *aside, const char *note)
{
    if (png->count == 0)
        return;
    fputs("<section>", out);
    html_png(out, png->items, png->count, description);
    fprintf(out, "<p class=\"aside\">%s%s</p></section>\n", aside, note);
}

static void write_pictures(FILE *out, const struct radio_job *job,
                           const byte_list pictures[PICTURES])
{
    const struct caveats *caveats = &job->plan.caveats;
    const char *uncorrected =
        job->levels.town
            ? " This shows the solver's own wave. Unlike the map and the links, it is not "
              "corrected "
              "among buildings and has no diffuse power, so it can differ from them by tens of dB. "
              "Take levels from those."
            : "";
    write_picture(out, &pictures[PICTURE_COVERAGE],
                  job->world.is_planar ? "The field and the loss along the route"
                                       : "Map of the received power",
                  "", "");
    if (pictures[PICTURE_VIEWER].count > 0)
        bytes_write(out, &pictures[PICTURE_VIEWER]);
    write_picture(out, &pictures[PICTURE_SLICES], "Vertical slices", caveats->slices, uncorrected);
    write_picture(out, &pictures[PICTURE_ECHOES], "Impulse responses", caveats->echoes,
                  uncorrected);
    write_picture(out, &pictures[PICTURE_WAVEFRONT], "The wave front", caveats->animation,
                  uncorrected);
}

static void write_name(FILE *out, const struct station *station)
{
    fputs("<td>", out);
    html_text(out, station->site->label.name);
    fputs("</td>", out);
}

static void write_transmitters(FILE *out, const struct radio_job *job)
{
    const struct world *world = &job->world;
    const bool has_areas = world->has_map && !world->is_planar && !world->scene->together;
    fprintf(
        out,
        "<section><h2>Transmitters</h2><table>\n<tr><th>Name</th><th class=\"n\">%s</th>"
        "<th class=\"n\">%s</th><th class=\"n\">Height (m)</th><th class=\"n\">Altitude (m)</th>"
        "<th class=\"n\">Power (dBm)</th><th class=\"n\">Gain (dB)</th><th class=\"n\">Serves "
        "(km&sup2;)</th></tr>\n",
        world->frame.crs ? "Longitude" : "x (m)", world->frame.crs ? "Latitude" : "y (m)");
    for (size_t i = 0; i < world->transmitter_count && i < MAX_ROWS; i++) {
        const struct station *station = &world->transmitters[i];
        const struct place place = frame_place(&world->frame, station->at_m);
        fputs("<tr>", out);
        write_name(out, station);
        html_number(out, place.is_geographic ? 5 : 1, place.x);
        html_number(out, place.is_geographic ? 5 : 1, place.y);
        html_number(out, 1, station->height_m);
        html_number(out, 1, station->at_m[Z]);
        html_number(out, 1, station->site->power_dbm);
        const struct antenna *antenna = station->site->antenna;
        html_number(out, 1, antenna ? antenna->gain_dbi - antenna->cable_loss_db : 0);
        html_number(out, 3, has_areas ? job->coverage.served_m2[i] / 1e6 : NAN);
        fputs("</tr>\n", out);
    }
    fputs("</table></section>\n", out);
}

/* Writes a link's path loss, excess loss and power. Bounds are rounded so that they hold. */
static void write_levels(FILE *out, const struct radio_job *job, size_t pair,
                         const struct link *link)
{
    const size_t receivers = job->world.receiver_count;
    const struct link_budget *budget = &job->coverage.budgets[pair];
    const double free_space_db = levels_free_space_db(&job->world, link->distance_m);
    if (link->status != LINK_BELOW_FLOOR) {
        html_number(out, 1, link->loss_db);
        html_number(out, 1, link->loss_db - free_space_db);
        html_number(out, 1, budget->power_dbm);
        return;
    }
    const double bound_db =
        errors_link_bound_db(&job->errors, &job->levels, pair / receivers, pair % receivers);
    fprintf(out, "<td class=\"n\">at least %.0f</td>", floor(bound_db));
    if (isnan(free_space_db))
        html_number(out, 1, NAN);
    else
        fprintf(out, "<td class=\"n\">at least %.0f</td>", floor(bound_db - free_space_db));
    fprintf(out, "<td class=\"n\">at most %.0f</td>", ceil(budget->max_power_dbm));
}

static void write_links(FILE *out, const struct radio_job *job)
{
    const struct world *world = &job->world;
    const size_t receivers = world->scene->receivers.count;
    const size_t count = job->levels.source_count * receivers;
    if (receivers == 0)
        return;
    fputs("<section><h2>Links</h2><table>\n<tr><th>Transmitter</th><th>Receiver</th>"
          "<th class=\"n\">Distance (m)</th><th class=\"n\">Path loss (dB)</th>"
          "<th class=\"n\">Over free space (dB)</th><th "
          "class=\"n\">Power (dBm)</th>"
          "<th class=\"n\">SINR (dB)</th><th class=\"n\">Error (dB)</th><th>Status</th></tr>\n",
          out);
    for (size_t i = 0; i < count && i < MAX_ROWS; i++) {
        const struct station *transmitter = &job->levels.sources[i / receivers];
        const struct link link =
            levels_link(&job->levels, transmitter, &world->receivers[i % receivers]);
        fputs("<tr>", out);
        write_name(out, transmitter);
        write_name(out, &world->receivers[i % receivers]);
        html_number(out, link.distance_m < 100, link.distance_m);
        write_levels(out, job, i, &link);
        html_number(out, 1, job->coverage.budgets[i].sinr_db);
        html_number(out, 1, link.status == LINK_OK ? job->errors.links_db[i] : NAN);
        fprintf(out, "<td>%s</td></tr>\n", link_status_names[link.status]);
    }
    fputs("</table>", out);
    if (count > MAX_ROWS)
        fprintf(out,
                "<p class=\"aside\">These are the first %d of %zu. All are in receivers.csv.</p>",
                MAX_ROWS, count);
    fputs("</section>\n", out);
}

static bool has_paths_beyond_horizon(const struct radio_job *job)
{
    const error_samples *lists[] = {&job->errors.pixels, &job->errors.links};
    for (int i = 0; i < 2; i++)
        FOR_EACH (const struct error_sample, sample, lists[i])
            if (sample->survey.range_m > 50e3 && sample->survey.path.angular_distance > 0)
                return true;
    return false;
}

/* The figures are those of docs/validation.md, for the measured scene that is most like this one.
 */
static const char *measured_difference(const struct radio_job *job)
{
    const struct world *world = &job->world;
    const double mhz = world->scene->frequency_hz / 1e6;
    if (world->clutter->walls.all.count > 0 || !world->has_ground)
        return "No scene like this one has been compared with measurements.";
    if (world->clutter->buildings.all.count > 0)
        return "Among buildings, on a campus at 463 MHz, measurements lay 7 to 9 dB (RMS) from the "
               "prediction, after an offset was fitted for each site.";
    if (mhz < 100 || mhz > 4200)
        return "Nothing at this frequency has been compared with measurements. On rural routes, "
               "those lay 3 dB (RMS) from the prediction at 144 MHz, and 10 dB at 1900 MHz.";
    if (mhz < 250)
        return "On rural routes at 144 MHz, measurements lay 3 dB (RMS) from the prediction.";
    if (mhz < 650)
        return "On rural routes at 435 MHz, measurements lay 5 dB (RMS) from the prediction.";
    return "On rural routes, measurements lay 8 dB (RMS) from the prediction at 970 MHz and 10 dB "
           "at 1900 MHz, and had 5 to 6 dB more loss on average.";
}

static void write_reading(FILE *out, const struct radio_job *job)
{
    fputs("<section><h2>How to read this</h2><p>The levels are simulated, not measured: they come "
          "from solving the wave equation over the ground. Path loss holds between isotropic "
          "antennas. Power includes the gains and cable losses that the scene gives.</p>",
          out);
    if (!isnan(job->errors.rms_db))
        fprintf(out,
                "<p>Each value has an error: the RMS difference to expect from the exact solution "
                "of the scene as given. The estimated error of %.1f dB is the RMS of those. %s</p>",
                job->errors.rms_db, job->plan.caveats.estimate);
    fprintf(out,
            "<p>Measurements differ by more, since no scene lists every tree and house, and the "
            "data has errors of its own. %s%s</p>",
            measured_difference(job),
            has_paths_beyond_horizon(job)
                ? " On links far beyond the horizon, they lay 11 dB from it."
                : "");
    fputs("<p>A shadow that is too deep to compute is under the floor. It gets a least loss in "
          "place of a value, and counts as not covered only if that loss is too much. Places with "
          "neither are outside the terrain data or inside a building.</p></section>\n",
          out);
}

void radio_sections_write(FILE *out, const struct radio_job *job,
                          const byte_list pictures[PICTURES])
{
    write_pictures(out, job, pictures);
    write_links(out, job);
    write_transmitters(out, job);
    write_reading(out, job);
}
