/* A style is a QML file with a discrete colour ramp, in the colour bands of the other maps. */
#include "src/report/radio/qgis.h"

#include "src/report/radio/shading.h"

/* Each class of a discrete ramp reaches up to its value. */
static void write_style(FILE *out, struct level_scale scale, const char *unit)
{
    fprintf(out,
            "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
            "<qgis version=\"3.22\" styleCategories=\"Symbology\">\n<pipe>\n"
            "<rasterrenderer type=\"singlebandpseudocolor\" band=\"1\" opacity=\"0.75\" "
            "alphaBand=\"-1\" "
            "classificationMin=\"%g\" classificationMax=\"%g\">\n"
            "<rastershader><colorrampshader colorRampType=\"DISCRETE\" clip=\"0\">\n",
            scale.lowest_db, scale.lowest_db + scale.bands * scale.band_db);
    for (int band = 0; band < scale.bands; band++) {
        const struct colour c = scale.colours[band];
        const double top = scale.lowest_db + (band + 1) * scale.band_db;
        const bool is_last = band + 1 == scale.bands;
        fprintf(out, "<item value=\"%g\" label=\"%s %g %s\" color=\"#%06x\" alpha=\"255\"/>\n",
                is_last ? INFINITY : top, is_last ? "over" : "up to",
                is_last ? top - scale.band_db : top, unit, colour_bytes(c));
    }
    fputs("</colorrampshader></rastershader>\n</rasterrenderer>\n</pipe>\n</qgis>\n", out);
}

void qgis_loss_style_write(FILE *out, const void *job)
{
    const struct levels *levels = &((const struct radio_job *)job)->levels;
    write_style(out, shading_scale_of(levels->map_db, pixels_count(&levels->plan->pixels), true),
                "dB");
}

void qgis_power_style_write(FILE *out, const void *job)
{
    write_style(out, shading_scale(job), "dBm");
}
