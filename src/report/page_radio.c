/* The sections of the page for a radio scene: maps, sites, links and limits. */
#include "src/report/page.h"

#include "src/report/html.h"

#include <math.h>
#include <stdlib.h>

/* The files beside the page hold everything. */
enum { MOST_MAPS = 8, MOST_ROWS = 500 };

static void write_maps(FILE *out, const struct radio_job *job, const byte_list *coverage)
{
    const struct radio_scene *scene = job->world.scene;
    const size_t count =
        scene->has_map && scene->transmitters.count > 1 ? scene->transmitters.count : 0;
    fputs("<section>", out);
    html_png(out, coverage->items, coverage->count, "Map of the received power");
    for (size_t i = 0; i < count && i < MOST_MAPS; i++) {
        const char *name = scene->transmitters.items[i].label.name;
        byte_list png = picture_draw(job, i);
        fputs("<details><summary>Only ", out);
        html_text(out, name);
        fputs("</summary>", out);
        html_png(out, png.items, png.count, name);
        fputs("</details>\n", out);
        free(png.items);
    }
    if (count > MOST_MAPS)
        fputs("<p class=\"aside\">The other transmitters' maps are in path_loss.tif.</p>", out);
    fputs("</section>\n", out);
}

static void write_name(FILE *out, const struct station *station)
{
    fputs("<td>", out);
    html_text(out, station->site->label.name);
    fputs("</td>", out);
}

static void write_transmitters(FILE *out, const struct world *world)
{
    fprintf(
        out,
        "<section><h2>Transmitters</h2><table>\n<tr><th>Name</th><th class=\"n\">%s</th>"
        "<th class=\"n\">%s</th><th class=\"n\">Height (m)</th><th class=\"n\">Altitude (m)</th>"
        "<th class=\"n\">Power (dBm)</th></tr>\n",
        world->frame.crs ? "Longitude" : "x (m)", world->frame.crs ? "Latitude" : "y (m)");
    for (size_t i = 0; i < world->scene->transmitters.count; i++) {
        const struct station *station = &world->transmitters[i];
        const struct place place = frame_place(&world->frame, station->at_m);
        fputs("<tr>", out);
        write_name(out, station);
        html_number(out, place.is_geographic ? 5 : 1, place.x);
        html_number(out, place.is_geographic ? 5 : 1, place.y);
        html_number(out, 1, station->height_m);
        html_number(out, 1, station->at_m[Z]);
        html_number(out, 1, station->site->power_dbm);
        fputs("</tr>\n", out);
    }
    fputs("</table></section>\n", out);
}

static void write_links(FILE *out, const struct radio_job *job)
{
    const struct world *world = &job->world;
    const size_t receivers = world->scene->receivers.count;
    const size_t count = world->scene->transmitters.count * receivers;
    if (receivers == 0)
        return;
    fputs("<section><h2>Links</h2><table>\n<tr><th>Transmitter</th><th>Receiver</th>"
          "<th class=\"n\">Distance (m)</th><th class=\"n\">Path loss (dB)</th>"
          "<th class=\"n\">Over free space (dB)</th><th class=\"n\">Power (dBm)</th>"
          "<th>Status</th></tr>\n",
          out);
    for (size_t i = 0; i < count && i < MOST_ROWS; i++) {
        const struct link *link = &job->results.links[i];
        const struct station *transmitter = &world->transmitters[i / receivers];
        fputs("<tr>", out);
        write_name(out, transmitter);
        write_name(out, &world->receivers[i % receivers]);
        html_number(out, link->distance_m < 100, link->distance_m);
        html_number(out, 1, link->loss_db);
        html_number(out, 1, link->loss_db - results_free_space_db(world, link->distance_m));
        html_number(out, 1, transmitter->site->power_dbm - link->loss_db);
        fprintf(out, "<td>%s</td></tr>\n", link_status_names[link->status]);
    }
    fputs("</table>", out);
    if (count > MOST_ROWS)
        fprintf(out,
                "<p class=\"aside\">These are the first %d of %zu. All are in receivers.csv.</p>",
                MOST_ROWS, count);
    fputs("</section>\n", out);
}

void radio_sections_write(FILE *out, const struct radio_job *job, const byte_list *coverage)
{
    write_maps(out, job, coverage);
    write_links(out, job);
    write_transmitters(out, &job->world);
    fprintf(
        out,
        "<section><h2>How to read this</h2><p>The levels are simulated, not measured: they come "
        "from solving the wave equation over the ground. They hold for isotropic antennas, so "
        "add antenna gains and subtract cable losses.</p><p>The estimated error of %.1f dB (RMS) "
        "is what the grid's vertical stretch is expected to cause on these slopes. It leaves "
        "out errors in the elevation data, and any trees or buildings that the scene does not "
        "list. Places without a value are outside the terrain data, inside an obstacle, or in "
        "a shadow too deep to compute.</p></section>\n",
        job->plan.estimated_error_db);
}
