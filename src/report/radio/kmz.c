/*
 * A KMZ file is a zip archive of a KML document and its images. A ground overlay is aligned with
 * meridians and parallels, which the map is not, so the map is resampled. Only a coarse grid of
 * knots is projected exactly, and the pixels between them are interpolated.
 */
#include "src/report/radio/kmz.h"

#include "base/numbers.h"
#include "src/report/radio/shading.h"
#include "src/util/output/html.h"

#include <assert.h>
#include <cairo.h>
#include <cpl_conv.h>
#include <stdlib.h>

enum { KNOT_PIXELS = 16, MAX_ACROSS = 1600, MAX_PLACEMARKS = 5000, LEGEND_ROW = 22 };

struct overlay {
    const struct radio_job *job;
    struct level_scale scale;
    struct rectangle degrees;
    int size[2];
    double (*knots_m)[2]; /* by rows from the north */
};

/* Returns the area's bounds in degrees. Longitudes continue past 180 instead of wrapping. */
static struct rectangle degrees_of(const struct world *world)
{
    const double middle =
        frame_place(&world->frame, (double[]){world_center_m(world, X), world_center_m(world, Y)})
            .x;
    struct rectangle degrees = rectangle_empty();
    for (int i = 0; i <= 2; i++) {
        for (int j = 0; j <= 2; j++) {
            const struct place place = frame_place(
                &world->frame, (double[]){world->area.from[X] + world_size_m(world, X) * i / 2,
                                          world->area.from[Y] + world_size_m(world, Y) * j / 2});
            rectangle_include(&degrees,
                              (double[]){middle + remainder(place.x - middle, 360), place.y});
        }
    }
    return degrees;
}

static bool overlay_colour_at(const void *context, int column, int row, struct colour *colour)
{
    const struct overlay *overlay = context;
    const int across = overlay->size[X] / KNOT_PIXELS + 1;
    const double shares[2] = {(column % KNOT_PIXELS + 0.5) / KNOT_PIXELS,
                              (row % KNOT_PIXELS + 0.5) / KNOT_PIXELS};
    double point_m[2] = {0};
    for (int corner = 0; corner < 4; corner++) {
        const double *knot_m = overlay->knots_m[(row / KNOT_PIXELS + corner / 2) * across +
                                                column / KNOT_PIXELS + corner % 2];
        const double weight =
            (corner % 2 ? shares[X] : 1 - shares[X]) * (corner / 2 ? shares[Y] : 1 - shares[Y]);
        point_m[X] += weight * knot_m[X];
        point_m[Y] += weight * knot_m[Y];
    }
    return world_contains(&overlay->job->world, point_m[X], point_m[Y]) &&
           shading_level(overlay->job, &overlay->scale, point_m, colour);
}

static byte_list draw_overlay(struct overlay *overlay)
{
    const struct pixels *pixels = &overlay->job->plan.pixels;
    const struct rectangle *degrees = &overlay->degrees;
    overlay->size[X] = round_up(clamp_int(pixels->width, 256, MAX_ACROSS), KNOT_PIXELS);
    overlay->size[Y] = round_up(clamp_int(pixels->height, 256, MAX_ACROSS), KNOT_PIXELS);
    const int across = overlay->size[X] / KNOT_PIXELS, down = overlay->size[Y] / KNOT_PIXELS;
    overlay->knots_m =
        allocate((size_t)(across + 1) * (size_t)(down + 1), sizeof *overlay->knots_m);
    for (int j = 0; j <= down; j++)
        for (int i = 0; i <= across; i++)
            frame_locate(
                &overlay->job->world.frame,
                (struct place){.is_geographic = true,
                               degrees->from[X] + (degrees->to[X] - degrees->from[X]) * i / across,
                               degrees->to[Y] - (degrees->to[Y] - degrees->from[Y]) * j / down},
                overlay->knots_m[j * (across + 1) + i]);
    cairo_t *cairo = canvas_open(overlay->size[X], overlay->size[Y], true);
    canvas_set_pixels(cairo, 0, 0, overlay->size[X], overlay->size[Y], overlay_colour_at, overlay);
    free(overlay->knots_m);
    return canvas_to_png(cairo);
}

static byte_list draw_legend(const struct level_scale *scale)
{
    cairo_t *cairo = canvas_open(130, LEGEND_ROW * (scale->bands + 1), false);
    shading_draw_legend(cairo, scale, 10, LEGEND_ROW / 2.0, LEGEND_ROW);
    return canvas_to_png(cairo);
}

/* GDAL opens the overlay as a raster only if no Folder stands beside it, hence the Document. */
static void write_sites(FILE *out, const char *title, const struct world *world,
                        const struct station *stations, size_t count)
{
    fprintf(out, "<Document><name>%s</name>\n", title);
    for (size_t i = 0; i < count; i += count / MAX_PLACEMARKS + 1) {
        const struct place place = frame_place(&world->frame, stations[i].at_m);
        fputs("<Placemark><name>", out);
        html_text(out, stations[i].site->label.name);
        fprintf(out,
                "</name><Point><extrude>1</extrude><altitudeMode>relativeToGround</altitudeMode>"
                "<coordinates>%.7f,%.7f,%.1f</coordinates></Point></Placemark>\n",
                place.x, place.y, stations[i].height_m);
    }
    fputs("</Document>\n", out);
}

static void write_document(FILE *out, const struct overlay *overlay)
{
    const struct world *world = &overlay->job->world;
    const struct rectangle *degrees = &overlay->degrees;
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml "
            "xmlns=\"http://www.opengis.net/kml/2.2\">\n"
            "<Document><name>Coverage at %s</name>\n",
            format_amount(world->scene->frequency_hz, "Hz").text);
    if (overlay->scale.bands)
        fprintf(out,
                "<GroundOverlay><name>Received "
                "power</name><color>b4ffffff</color><Icon><href>power.png</href></Icon>\n"
                "<LatLonBox><north>%.7f</north><south>%.7f</south><east>%.7f</east><west>%.7f</"
                "west></LatLonBox></GroundOverlay>\n"
                "<ScreenOverlay><name>Legend</name><Icon><href>legend.png</href></Icon>\n"
                "<overlayXY x=\"0\" y=\"1\" xunits=\"fraction\" yunits=\"fraction\"/>\n"
                "<screenXY x=\"0.01\" y=\"0.99\" xunits=\"fraction\" "
                "yunits=\"fraction\"/></ScreenOverlay>\n",
                degrees->to[Y], degrees->from[Y], degrees->to[X], degrees->from[X]);
    write_sites(out, "Transmitters", world, world->transmitters, world->transmitter_count);
    write_sites(out, "Receivers", world, world->receivers, world->receiver_count);
    fputs("</Document></kml>\n", out);
}

/* Adds a file to the archive, and frees its content. */
static bool add_member(void *zip, const char *name, byte_list content)
{
    const bool ok = zip && CPLCreateFileInZip(zip, name, NULL) == CE_None &&
                    CPLWriteFileInZip(zip, content.items, (int)content.count) == CE_None &&
                    CPLCloseFileInZip(zip) == CE_None;
    free(content.items);
    return ok;
}

bool kmz_write(const struct result_folder *folder, const struct radio_job *job, struct error *error)
{
    assert(job->world.frame.crs);
    struct overlay overlay = {
        .job = job, .scale = shading_scale(job), .degrees = degrees_of(&job->world)};
    char *text = NULL;
    size_t length = 0;
    FILE *out = allocated(open_memstream(&text, &length));
    write_document(out, &overlay);
    fclose(out);

    const struct path path = result_path(folder->staging, RESULT_KMZ);
    void *zip = CPLCreateZip(path.text, NULL);
    bool ok = add_member(zip, "doc.kml", (byte_list){(unsigned char *)text, length, length});
    if (ok && overlay.scale.bands)
        ok = add_member(zip, "power.png", draw_overlay(&overlay)) &&
             add_member(zip, "legend.png", draw_legend(&overlay.scale));
    if ((zip && CPLCloseZip(zip) != CE_None) || !ok)
        return fail_system(error, "cannot write %s", path.text);
    return true;
}
