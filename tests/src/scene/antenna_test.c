/* The gains of antennas in all directions, against their formulas and the rows of their files. */
#include "src/scene/scene.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(antenna);

static const double degree = M_PI / 180;

static double gain_db(const char *keys, double bearing_deg, double elevation_deg,
                      bool is_horizontal)
{
    write_file("scene.yaml",
               text("frequency: 1e8\ntransmitters: [{x: 0, y: 0, height: 9, %s}]", keys));
    struct scene scene;
    struct error error = {0};
    cr_assert(scene_load(&scene, "scene.yaml", NULL, 0, &error), "%s", error.message);
    const double gain =
        antenna_gain_db(scene.radio.transmitters.items->antenna, bearing_deg * degree,
                        elevation_deg * degree, is_horizontal);
    scene_free(&scene);
    return gain;
}

/* At 60 degrees from its axis, a half-wave dipole has cos(pi/4) / sin(60) of its field. */
Test(antenna, a_dipole_has_its_nulls_along_its_axis_however_it_is_mounted)
{
    const double off_axis_db = 2.15 + 10 * log10(2.0 / 3);
    expect_near(gain_db("pattern: dipole", 77, 30, false), off_axis_db, 1e-6);
    expect_near(gain_db("pattern: dipole", 0, -90, false), 2.15 - 60, 1e-6);
    const char *turned = "pattern: dipole, azimuth: 40";
    expect_near(gain_db(turned, 40, 0, true), 2.15, 1e-6);
    expect_near(gain_db(turned, 220, 50, true), 2.15, 1e-6);
    expect_near(gain_db(turned, 70, 0, true), off_axis_db, 1e-6);
    expect_near(gain_db(turned, 130, 60, true), off_axis_db, 1e-6);
    expect_near(gain_db(turned, 130, 0, true), 2.15 - 60, 1e-6);
}

/* 3GPP TR 36.814 loses 3 dB at half a beamwidth, and at most 20 dB in the vertical cut. */
Test(antenna, a_sector_follows_3gpp)
{
    const double peak_db = 10 * log10(31000 / (65 * 10.0));
    const char *usual = "pattern: sector, azimuth: 350";
    expect_near(gain_db(usual, -10, 0, false), peak_db, 1e-6);
    expect_near(gain_db(usual, 22.5, 0, false), peak_db - 3, 1e-6);
    expect_near(gain_db(usual, 317.5, -5, false), peak_db - 6, 1e-6);
    expect_near(gain_db(usual, 350, 40, false), peak_db - 20, 1e-6);
    expect_near(gain_db(usual, 170, 0, false), peak_db - 25, 1e-6);
    expect_near(gain_db("pattern: sector, beamwidth: 360, vertical_beamwidth: 180", 0, 0, false), 0,
                1e-6);

    /* A mechanical tilt lowers the front, raises the back, and leaves the sides level. */
    const char *tilted =
        "pattern: sector, gain: 0, azimuth: 120, tilt: 5, beamwidth: 360, front_to_back: 40";
    expect_near(gain_db(tilted, 120, -5, false), 0, 1e-6);
    expect_near(gain_db(tilted, 300, 5, false), -3, 1e-6);
    expect_near(gain_db(tilted, 210, 0, false), -0.75, 1e-6);
    expect_near(gain_db("pattern: sector, gain: 0, front_to_back: 40", 180, 0, false), -40, 1e-6);
}

Test(antenna, files_are_interpolated_in_field_and_give_their_mounting)
{
    write_file("panel.msi",
               "GAIN 12 dBi\nHORIZONTAL 3\n270 -40\n0 0\n90 20\nVERTICAL 3\n0 0\n10 20\n350 40\n");
    expect_near(gain_db("pattern: panel.msi", 30, 0, false), 12 + 20 * log10(0.7), 1e-6);
    expect_near(gain_db("pattern: panel.msi", 330, 0, false), 12 + 20 * log10(0.67), 1e-6);
    expect_near(gain_db("pattern: panel.msi", 0, -10, false), 12 - 20, 1e-6);
    expect_near(gain_db("pattern: panel.msi, gain: 3", 0, 10, false), 3 - 40, 1e-6);

    /* SPLAT! turns this one to 30 degrees, and tilts it by 10 towards 120, where its field is half.
     */
    write_file("yagi.az", "30\n0 1\n90 0.5\n180 0.1\n270 0.25\n");
    write_file("yagi.el", "10 120\n-10 0.1\n0 1\n10 0.2\n");
    expect_near(gain_db("pattern: yagi.el", 120, -10, false), 20 * log10(0.5), 1e-6);
    expect_near(gain_db("pattern: yagi.az", 30, 0, false), 0, 1e-6);
    expect_near(gain_db("pattern: yagi.az, azimuth: 40", 130, -10, false), 20 * log10(0.5), 1e-6);
    expect_near(gain_db("pattern: yagi.az, tilt: 4", 30, -4, false), 0, 1e-6);
}
