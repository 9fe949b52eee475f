/*
 * Thin walls, floors and foliage on the lattice, against the slab formula and the constants of
 * ITU-R P.2040 and P.833.
 */
#include "src/scene/material.h"
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(walls);

/* This uses the slab's transfer matrix, and so is independent of the product's formula. */
static double slab_loss_db(double complex permittivity, double thickness_wavelengths, double angle,
                           bool field_along)
{
    const double complex inside = csqrt(permittivity - pow(sin(angle), 2));
    const double complex ratio = inside / cos(angle) / (field_along ? 1 : permittivity);
    const double complex phase = 2 * M_PI * thickness_wavelengths * inside;
    return 20 * log10(cabs(ccos(phase) + I * (ratio + 1 / ratio) / 2 * csin(phase)));
}

static double loss_of(const char *material, double frequency_hz, double thickness_m, double angle,
                      bool field_along)
{
    return slab_loss_db(material_permittivity(material_named(material), frequency_hz),
                        thickness_m * frequency_hz / LIGHT_M_S, angle, field_along);
}

/* The receivers are at 0, 30, 45 and 60 degrees, 60 cells behind the transmitter. */
static void check_wall(const char *material, double thickness_m, double cell_m,
                       const char *polarization)
{
    const double depth_m = 60 * cell_m, angles[] = {0, M_PI / 6, M_PI / 4, M_PI / 3};
    const char *receivers = "";
    for (int i = 0; i < 4; i++)
        receivers =
            text("%s{x: %g, y: %g, height: 0}, ", receivers, depth_m, depth_m * tan(angles[i]));
    run_scene(
        text(
            "frequency: 2.4 GHz\ncell: %g\npolarization: %s\nfading: exact\nmap: off\n"
            "transmitters: [{x: 0, y: 0, height: 0}]\nreceivers: [%s]\narea: {size: [%g, %g, %g]}\n"
            "obstacles: [{from: [%g, -1e4, -1e4], to: [%g, 1e4, 1e4], material: %s}]\n",
            cell_m, polarization, receivers, 1.1 * depth_m, 1.85 * depth_m, 4 * cell_m,
            (depth_m - thickness_m) / 2, (depth_m + thickness_m) / 2, material),
        "");
    const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values;
    double worst_db = 0;
    for (int i = 0; i < 4; i++) {
        const double error_db = fabs(
            excess_db[i] - loss_of(material, 2.4e9, thickness_m, angles[i], *polarization == 'v'));
        cr_expect_lt(error_db, 1.5, "%s at %.0f degrees: %.1f dB", material, angles[i] * 180 / M_PI,
                     excess_db[i]);
        worst_db = fmax(worst_db, error_db);
    }
    cr_log_info("%g m of %s in cells of %g m, %s: %.2f dB at worst", thickness_m, material, cell_m,
                polarization, worst_db);
}

Test(walls, one_wall_follows_the_slab_formula_whether_thicker_or_thinner_than_a_cell)
{
    check_wall("concrete", 0.2, 0.0125, "vertical");
    check_wall("glass", 0.006, 0.0125, "vertical");
    check_wall("brick", 0.12, 0.5, "horizontal");
}

Test(walls, a_wall_askew_to_the_grid_and_shared_by_two_rooms_counts_once)
{
    write_file("plan.geojson", "{\"type\": \"MultiPolygon\", \"coordinates\": ["
                               "[[[500, -866], [-500, 866], [-900, -900], [500, -866]]], [[[500, "
                               "-866], [900, 900], [-500, 866], [500, -866]]]]}");
    run_scene("frequency: 2.4 GHz\ncell: 0.25\nmap: off\nwalls: {file: plan.geojson, material: "
              "concrete, thickness: 0.1, height: 900}\n"
              "area: {center: {x: 0, y: 0, height: 100}, size: [14, 14, 0.3]}\ntransmitters: [{x: "
              "-5.2, y: -3, height: 100}]\n"
              "receivers: [{x: 5.2, y: 3, height: 100}, {x: 0.15, y: 0.087, height: 100}, {x: "
              "0.02, y: 0, height: 100}]\n",
              "");
    const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values,
                 wanted_db = loss_of("concrete", 2.4e9, 0.1, 0, true);
    cr_log_info("askew: %.1f dB, and %.1f by the formula", excess_db[0], wanted_db);
    cr_expect_float_eq(excess_db[0], wanted_db, 1.5);
    cr_expect_gt(excess_db[1], wanted_db / 2,
                 "a receiver just behind the wall reads the cells on its own side");
    cr_expect(isnan(excess_db[2]));
    expect_in_file("log", "1 receiver(s) are inside a building or a wall and get no value, first "
                          "'rx3' in the wall feature 0");

    /* A wall that ends just above the grid goes on through the absorber, as a tall one does. */
    run_again(0, "--set walls.height=100.75");
    expect_near(csv_column("receivers.csv", "excess_loss_db").values[0], excess_db[0], 0);
}

Test(walls, a_floor_attenuates_and_a_wall_reflects)
{
    const char *scene = "frequency: 2.4 GHz\ncell: 0.0125\nmap: off\narea: {size: [0.5, 0.1, 0.8], "
                        "center: {x: 0, y: 0}}\n"
                        "transmitters: [{x: 0, y: 0, height: -0.3}]\nreceivers: [{x: 0, y: 0, "
                        "height: 0.3}, {x: 0.2, y: 0, height: -0.3}]\n"
                        "obstacles: [{from: [-9, -9, -0.05], to: [9, 9, 0.05], material: "
                        "concrete}]\nimpulse_response: on\n";
    run_scene(scene, "");
    cr_expect_float_eq(csv_column("receivers.csv", "excess_loss_db").values[0],
                       loss_of("concrete", 2.4e9, 0.1, 0, true), 1.5);

    /*
     * Fresnel's coefficient is about 0.38, and the echo goes 0.63 m where the direct wave goes 0.2.
     */
    const double share = pow(0.38 * 0.2 / 0.632, 2), delay_ns = 1e9 * 0.432 / LIGHT_M_S;
    cr_expect_float_eq(csv_column("receivers.csv", "delay_spread_ns").values[1],
                       delay_ns * sqrt(share) / (1 + share), 0.05);
}

static void check_wood(double mhz, double wanted_db_m)
{
    write_file("wood.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[100, -900], [200, "
                               "-900], [200, 900], [100, 900], [100, -900]]]}");
    run_scene(
        text("frequency: %g MHz\ncell: 4\nmap: off\nfoliage: {file: wood.geojson, height: 900}\n"
             "area: {center: {x: 150, y: 0, height: 400}, size: [320, 20, 4]}\ntransmitters: [{x: "
             "0, y: 0, height: 400}]\n"
             "receivers: [{x: 300, y: 0, height: 400}]\nfading: exact\n",
             mhz),
        "");
    cr_expect_float_eq(csv_column("receivers.csv", "excess_loss_db").values[0], 100 * wanted_db_m,
                       10 * wanted_db_m, "%g MHz", mhz);
}

/* The same grid carries both, so only the true frequency can make the difference. ITU-R P.833. */
Test(walls, foliage_attenuates_by_the_true_frequency)
{
    check_wood(105.9, 0.04);
    check_wood(1852.2, 0.30);
}

Test(walls, materials_have_the_constants_of_itu_r_p2040)
{
    char *rest = read_file(shared_data("itu_p2040.csv"));
    int checked = 0;
    strsep(&rest, "\n");
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        const struct material *material = material_named(strsep(&line, ","));
        double row[6];
        for (int i = 0; i < 6; i++)
            row[i] = strtod(strsep(&line, ","), NULL);
        cr_assert_not_null(material);
        const double ghz = fmin(row[1], 60);
        const double complex permittivity = material_permittivity(material, ghz * 1e9);
        checked += row[0] < 100;
        cr_expect(row[0] > 100 ||
                      fabs(creal(permittivity) / (row[2] * pow(ghz, row[3])) - 1) < 1e-6,
                  "%s", material->name);
        cr_expect(row[0] > 100 ||
                      fabs(-cimag(permittivity) / (17.975 * row[4] * pow(ghz, row[5] - 1)) - 1) <
                          1e-3,
                  "%s", material->name);
    }
    cr_assert_eq(checked, 14);
}

/* Sites beside a wall interpolate linearly on their own side, which may cost up to 0.44 dB. */
Test(walls, a_wall_of_air_changes_nothing_for_sites_beside_it)
{
    run_scene(
        "frequency: 1 GHz\ncell: 1\nmap: off\narea: {center: {x: 0, y: 0}, size: [21, 61, 1]}\n"
        "obstacles: [{from: [0.5, -99, -99], to: [0.6, 99, 99], material: {permittivity: 1.001, "
        "conductivity: 0}}]\n"
        "transmitters: [{x: 0.4, y: -25.3, height: 0}]\n"
        "receivers: [{x: -8, y: 20, height: 0}, {x: 0.3, y: 25.4, height: 0}, {x: 0.7, y: 15.5, "
        "height: 0.1}]\n",
        "");
    for (int i = 0; i < 3; i++)
        expect_near(csv_column("receivers.csv", "excess_loss_db").values[i], 0, 0.5);
}

/* The second receiver is below the first cell of air, where the surface's own law applies. */
Test(walls, a_roof_and_the_top_of_a_box_reflect_as_ground_of_their_material_does)
{
    write_file("roof.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[-900, -900], [900, "
                               "-900], [900, 900], [-900, 900], [-900, -900]]]}");
    run_scene("frequency: 100 MHz\ncell: 10\nmap: off\nterrain: {flat: 20}\nfading: exact\narea: "
              "{size: [330, 30]}\n"
              "transmitters: [{x: 0, y: 0, altitude: 26}]\n"
              "receivers: [{x: 300, y: 0, altitude: 24}, {x: 200, y: 0, altitude: 20.3}]\n",
              "--set ground=sea");
    const double *ground_db = csv_column("receivers.csv", "path_loss_db").values;
    static const char *const roofs[] = {
        "buildings={file: roof.geojson, height: 10, material: sea}",
        "obstacles=[{from: [-900, -900, 0], to: [900, 900, 20], material: sea}]"};
    for (int roof = 0; roof < 2; roof++) {
        run_again(0, text("--set terrain.flat=10 --set '%s'", roofs[roof]));
        for (int i = 0; i < 2; i++)
            expect_near(csv_column("receivers.csv", "path_loss_db").values[i], ground_db[i], 0.5);
    }
}

/* The crowns are from 30 to 60 m up, and the first Fresnel zone has a radius of 4 m. */
Test(walls, foliage_attenuates_between_its_base_and_its_top_only)
{
    write_file("wood.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[-900, 70], [900, 70], "
                               "[900, 130], [-900, 130], [-900, 70]]]}");
    run_scene("frequency: 1 GHz\ncell: 10\nmap: off\nfoliage: {file: wood.geojson, base: 30, "
              "height: 60, attenuation: 0.1}\n"
              "area: {center: {x: 0, y: 100, height: 45}, size: [20, 220, 70]}\n"
              "transmitters: [{x: 0, y: 0, height: 20}, {x: 0, y: 0, height: 45}, {x: 0, y: 0, "
              "height: 70}]\n"
              "receivers: [{x: 0, y: 200, height: 20}, {x: 0, y: 200, height: 45}, {x: 0, y: 200, "
              "height: 70}]\n",
              "");
    const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values;
    expect_near(excess_db[0], 0, 0.4);
    expect_near(excess_db[4], 6, 0.4);
    expect_near(excess_db[8], 0, 0.4);
}
