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
                          const char *aside)
{
    if (png->count == 0)
        return;
    fputs("<section>", out);
    html_png(out, png->items, png->count, description);
    fprintf(out, "<p class=\"aside\">%s</p></section>\n", aside);
}

static void write_pictures(FILE *out, const struct radio_job *job,
                           const byte_list pictures[PICTURES])
{
    const struct caveats *caveats = &job->plan.caveats;
    write_picture(out, &pictures[PICTURE_COVERAGE],
                  job->world.is_planar ? "The field and the loss along the route"
                                       : "Map of the received power",
                  "");
    if (pictures[PICTURE_VIEWER].count > 0)
        bytes_write(out, &pictures[PICTURE_VIEWER]);
    write_picture(out, &pictures[PICTURE_SLICES], "Vertical slices", caveats->slices);
    write_picture(out, &pictures[PICTURE_ECHOES], "Impulse responses", caveats->echoes);
    write_picture(out, &pictures[PICTURE_WAVEFRONT], "The wave front", caveats->animation);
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

static void write_links(FILE *out, const struct radio_job *job)
{
    const struct world *world = &job->world;
    const size_t receivers = world->scene->receivers.count;
    const size_t count = job->levels.source_count * receivers;
    if (receivers == 0)
        return;
    fputs("<section><h2>Links</h2><table>\n<tr><th>Transmitter</th><th>Receiver</th>"
          "<th class=\"n\">Distance (m)</th><th class=\"n\">Path loss (dB)</th>"
          "<th class=\"n\">Over free space (dB)</th><th class=\"n\">Power (dBm)</th>"
          "<th class=\"n\">SINR (dB)</th><th>Status</th></tr>\n",
          out);
    for (size_t i = 0; i < count && i < MAX_ROWS; i++) {
        const struct station *transmitter = &job->levels.sources[i / receivers];
        const struct link link =
            levels_link(&job->levels, transmitter, &world->receivers[i % receivers]);
        fputs("<tr>", out);
        write_name(out, transmitter);
        write_name(out, &world->receivers[i % receivers]);
        html_number(out, link.distance_m < 100, link.distance_m);
        html_number(out, 1, link.loss_db);
        html_number(out, 1, link.loss_db - levels_free_space_db(world, link.distance_m));
        html_number(out, 1, job->coverage.budgets[i].power_dbm);
        html_number(out, 1, job->coverage.budgets[i].sinr_db);
        fprintf(out, "<td>%s</td></tr>\n", link_status_names[link.status]);
    }
    fputs("</table>", out);
    if (count > MAX_ROWS)
        fprintf(out,
                "<p class=\"aside\">These are the first %d of %zu. All are in receivers.csv.</p>",
                MAX_ROWS, count);
    fputs("</section>\n", out);
}

void radio_sections_write(FILE *out, const struct radio_job *job,
                          const byte_list pictures[PICTURES])
{
    write_pictures(out, job, pictures);
    write_links(out, job);
    write_transmitters(out, job);
    fprintf(
        out,
        "<section><h2>How to read this</h2><p>The levels are simulated, not measured: they come "
        "from solving the wave equation over the ground. Path loss holds between isotropic "
        "antennas. "
        "Power includes the gains and cable losses that the scene gives.</p><p>The estimated error "
        "of %.1f dB (RMS) %s</p></section>\n",
        job->plan.estimate.error_db, job->plan.caveats.estimate);
}
