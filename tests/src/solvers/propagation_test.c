/*
 * Path loss against theory: free space, two rays, a knife edge and the smooth earth, on cubic and
 * on stretched grids. The frequency is chosen so that the wavelength is one metre.
 */
#include "base/numbers.h"
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(propagation);

#define ONE_METRE "frequency: 299792458\nmap: off\n"

static const char *add_site(const char *list, double x, double y, double height)
{
    return text("%s{x: %.4f, y: %.4f, height: %.4f}, ", list, x, y, height);
}

static double friis_db(double distance)
{
    return 20 * log10(4 * M_PI * distance);
}

/* NaN in `expected_db` marks a null, where the comparison means nothing. */
static void expect_losses(const char *what, const double *expected_db, int count,
                          double tolerance_db)
{
    const struct column_values losses = csv_column("receivers.csv", "path_loss_db");
    cr_assert_eq(losses.count, count);
    double worst = 0;
    int compared = 0;
    for (int i = 0; i < count; i++) {
        if (isnan(expected_db[i]))
            continue;
        compared++;
        worst = fmax(worst, fabs(losses.values[i] - expected_db[i]));
        cr_expect_float_eq(losses.values[i], expected_db[i], tolerance_db,
                           "%s, receiver %d: %.2f dB, not %.2f", what, i + 1, losses.values[i],
                           expected_db[i]);
    }
    cr_assert_geq(compared, count / 2);
    cr_log_info("%s: worst error %.2f dB", what, worst);
}

Test(propagation, friis_holds_in_all_directions)
{
    enum { COUNT = 60 };
    const char *receivers = "";
    double expected[COUNT];
    for (int i = 0; i < COUNT; i++) {
        double up = 1 - 2.0 * i / (COUNT - 1), flat = sqrt(1 - up * up), range = 1.5 + i % 3;
        receivers = add_site(receivers, 0.03 + range * flat * cos(2.4 * i),
                             0.05 + range * flat * sin(2.4 * i), 0.02 + range * up);
        expected[i] = friis_db(range);
    }
    run_scene(text(ONE_METRE
                   "cell: 0.1\ntransmitters: [{x: 0.03, y: 0.05, height: 0.02}]\nreceivers: [%s]\n",
                   receivers),
              "");
    expect_losses("Friis, mean", expected, COUNT, 0.75);
    run_again(0, "--set fading=exact");
    expect_losses("Friis, exact", expected, COUNT, 0.75);
}

struct two_rays {
    double cell, transmitter, receiver, nearest, farthest;
};

static double two_ray_db(const struct two_rays *rays, double range, double complex permittivity,
                         bool vertical)
{
    double direct = hypot(range, rays->transmitter - rays->receiver);
    double bounce = hypot(range, rays->transmitter + rays->receiver);
    double sine = (rays->transmitter + rays->receiver) / bounce;
    double complex root = csqrt(permittivity - 1 + sine * sine) / (vertical ? permittivity : 1);
    double complex delay = cexp(-2 * M_PI * I * (bounce - direct));
    double gain = cabs(1 + (sine - root) / (sine + root) * direct / bounce * delay);
    bool in_null = gain < 1 && bounce - direct > 0.25;
    return in_null ? NAN : friis_db(direct) - 20 * log10(gain);
}

static void check_two_rays(struct two_rays rays)
{
    enum { COUNT = 12 };
    const char *receivers = "";
    double ranges[COUNT], expected[COUNT];
    for (int i = 0; i < COUNT; i++) {
        ranges[i] = rays.nearest + (rays.farthest - rays.nearest) * i / (COUNT - 1);
        receivers = add_site(receivers, ranges[i], 0, rays.receiver);
    }
    write_file("scene.yaml",
               text(ONE_METRE "fading: exact\nterrain: {flat: 120}\ncell: %g\n"
                              "transmitters: [{x: 0, y: 0, height: %g}]\nreceivers: [%s]\n",
                    rays.cell, rays.transmitter, receivers));
    for (int variant = 0; variant < 4; variant++) {
        const bool metal = variant & 1, vertical = variant & 2;
        const char *options =
            text("--set ground=%s --set polarization=%s", metal ? "metal" : "average",
                 vertical ? "vertical" : "horizontal");
        for (int i = 0; i < COUNT; i++)
            expected[i] = two_ray_db(&rays, ranges[i], metal ? -6e8 * I : 15 - 0.3 * I, vertical);
        run_again(0, options);
        expect_losses(text("two rays, %g m cells, %s", rays.cell, options), expected, COUNT, 1.5);
    }
}

Test(propagation, two_rays_at_a_tenth_of_a_wavelength)
{
    check_two_rays((struct two_rays){0.1, 2, 1.2, 8, 30});
}

Test(propagation, two_rays_with_cells_of_four_wavelengths)
{
    check_two_rays((struct two_rays){4, 20, 6, 400, 1500});
    cr_assert_gt(summary_number("stretch"), 6);
}

Test(propagation, two_rays_with_a_receiver_below_the_first_cell)
{
    check_two_rays((struct two_rays){12, 15, 0.45, 400, 2500});
}

/* Returns the loss by Fresnel's integral from nu to infinity, which from 0 is (1 - j) / 2. */
static double knife_edge_db(double nu)
{
    enum { PIECES = 4000 };
    double complex sum = (1 - I) / 2;
    for (int i = 0; i < PIECES; i++)
        sum -= cexp(-I * M_PI / 2 * pow(nu * (i + 0.5) / PIECES, 2)) * nu / PIECES;
    return -20 * log10(cabs(sum) / sqrt(2));
}

/* The screen stands halfway, at `half` from both ends. */
static void check_knife_edge(double cell, double half, double edge)
{
    enum { COUNT = 9 };
    const char *receivers = "";
    double expected[COUNT];
    for (int i = 0; i < COUNT; i++) {
        double nu = -1 + 3.5 * i / (COUNT - 1), height = 2 * (edge - nu * sqrt(half) / 2);
        receivers = add_site(receivers, 2 * half, 0, height);
        expected[i] = friis_db(hypot(2 * half, height)) + knife_edge_db(nu);
    }
    run_scene(text(ONE_METRE
                   "fading: exact\ncell: %g\ntransmitters: [{x: 0, y: 0, height: 0}]\n"
                   "area: {size: [%g, %g]}\nreceivers: [%s]\n"
                   "obstacles: [{from: [%g, -1e4, -1e4], to: [%g, 1e4, %g], material: metal}]\n",
                   cell, 2.1 * half, 8 * cell, receivers, half, half + 0.01, edge),
              "");
    expect_losses(text("knife edge, %g m cells, vertical", cell), expected, COUNT, 2);
    run_again(0, "--set polarization=horizontal");
    expect_losses(text("knife edge, %g m cells, horizontal", cell), expected, COUNT, 2);
}

Test(propagation, knife_edge_at_a_tenth_of_a_wavelength)
{
    check_knife_edge(0.1, 15, 1.03);
}

Test(propagation, knife_edge_with_cells_of_four_wavelengths)
{
    check_knife_edge(4, 600, 10.3);
}

Test(propagation, grazing_waves_do_not_come_back_from_the_absorber)
{
    const double expected[] = {friis_db(30), friis_db(60), friis_db(90)};
    run_scene(ONE_METRE
              "cell: 0.1\nfading: exact\narea: {center: {x: 45, y: 0}, size: [92, 0.8, 0.8]}\n"
              "transmitters: [{x: 0, y: 0, height: 0}]\n"
              "receivers: [{x: 30, y: 0.3, height: 0}, {x: 60, y: 0, height: 0.3}, {x: 90, y: 0, "
              "height: 0}]\n",
              "");
    expect_losses("900 cells along a tube of 8", expected, 3, 0.2);
}

/* Equal rays add their powers in the mean, and their fields at one frequency. */
Test(propagation, mean_fading_fills_a_null_and_a_late_echo_is_awaited)
{
    run_scene(ONE_METRE
              "cell: 0.1\narea: {center: {x: 6, y: 0}, size: [15, 1, 1]}\n"
              "transmitters: [{x: 0, y: 0, height: 0}]\nreceivers: [{x: 8, y: 0, height: 0}]\n"
              "obstacles: [{from: [13, -99, -99], to: [99, 99, 99]}]\n",
              "");
    const double with_echo[] = {friis_db(8) - 10 * log10(1 + pow(8.0 / 18, 2))};
    expect_losses("a wall's echo", with_echo, 1, 0.1);
    run_again(0, "--set fading=exact");
    cr_assert_gt(csv_column("receivers.csv", "path_loss_db").values[0], friis_db(8) + 3);
}

Test(propagation, a_sealed_receiver_gets_a_status_and_no_level)
{
    run_scene(ONE_METRE "cell: 0.1\narea: {center: {x: 2, y: 0}, size: [6, 1, 1]}\n"
                        "transmitters: [{x: 0, y: 0, height: 0}]\n"
                        "receivers: [{x: 4, y: 0, height: 0}, {x: 40, y: 0, height: 0}, {x: 0.1, "
                        "y: 0, height: 0}]\n"
                        "obstacles: [{from: [2, -99, -99], to: [2.01, 99, 99]}]\n",
              "");
    expect_in_file("out/receivers.csv", "tx1,rx1,4.000,,,below_floor");
    expect_in_file("out/receivers.csv", "tx1,rx2,40.000,,,outside_area");
    expect_in_file("out/receivers.csv", "tx1,rx3,0.100,,,too_close");
}

/*
 * Over the horizon of a smooth earth, the first mode loses 17.6 dB for each natural unit of range.
 */
Test(propagation, the_earth_is_curved)
{
    run_scene("frequency: 299792458\nmap: off\ncell: 100\nterrain: {flat: 0}\nground: metal\n"
              "polarization: horizontal\nfading: exact\narea: {size: [62 km, 1 km]}\n"
              "transmitters: [{x: 0, y: 0, height: 40}]\n"
              "receivers: [{x: 45 km, y: 0, height: 10}, {x: 60 km, y: 0, height: 10}]\n",
              "");
    const double radius = 4.0 / 3 * 6371e3, unit = cbrt(radius * radius / M_PI);
    const struct column_values excess = csv_column("receivers.csv", "excess_loss_db");
    cr_assert_float_eq(excess.values[1] - excess.values[0],
                       17.6 * 15e3 / unit - 10 * log10(60.0 / 45), 0.5);
}

/*
 * With horizontal polarization, an upright metal face has an image of the same sign. The face moves
 * by a cell at a time, so that it falls both inside a tile and between two, on either side.
 */
Test(propagation, a_metal_face_is_a_mirror_wherever_it_falls_among_the_tiles)
{
    for (int i = 0; i < 4; i++) {
        const double side = i < 2 ? -1 : 1, gap = 0.35 + 0.1 * (i % 2), bounce = hypot(4, 2 * gap);
        run_scene(
            text(ONE_METRE
                 "cell: 0.1\nfading: exact\npolarization: horizontal\n"
                 "area: {center: {x: 0, y: 2}, size: [1.5, 4.5, 0.3]}\n"
                 "transmitters: [{x: 0, y: 0, height: 0}]\nreceivers: [{x: 0, y: 4, height: 0}]\n"
                 "obstacles: [{from: [%g, -99, -99], to: [%g, 99, 99]}]\n",
                 side * gap, side * 99),
            "--threads 1");
        const double gain = cabs(1 + 4 / bounce * cexp(-2 * M_PI * I * (bounce - 4)));
        expect_losses("a metal face", (double[]){friis_db(4) - 20 * log10(gain)}, 1, 0.3);
    }
}

/* The source is 0.4 cells off the lattice along each axis. An error in its place would favour one
 * side. */
Test(propagation, a_transmitter_between_cells_sends_from_its_true_place)
{
    const char *receivers = "";
    for (int i = 0; i < 6; i++) {
        double at[3] = {0.04, 0.04, 0.04};
        at[i / 2] += i % 2 ? 0.8 : -0.8;
        receivers = add_site(receivers, at[0], at[1], at[2]);
    }
    run_scene(text(ONE_METRE "cell: 0.1\narea: {center: {x: 0, y: 0}, size: [1.9, 1.9, 2]}\n"
                             "transmitters: [{x: 0.04, y: 0.04, height: 0.04}]\nreceivers: [%s]\n",
                   receivers),
              "--threads 1");
    const double *loss_db = csv_column("receivers.csv", "path_loss_db").values;
    for (int i = 0; i < 6; i += 2)
        expect_near(loss_db[i], loss_db[i + 1], 0.25);
}

/* The way over the ridge is many wavelengths longer than the range, and must still be waited for.
 */
Test(propagation, leaving_out_late_echoes_keeps_the_wave_that_climbs_a_ridge)
{
    write_file("ridge.csv", "distance_m,elevation_m\n0,0\n700,0\n900,500\n1000,480\n");
    run_scene("frequency: 30 MHz\ncell: 10\nmap: off\nterrain: {profile: ridge.csv}\n"
              "transmitters: [{x: 0, height: 10}]\nreceivers: [{x: 990, height: 10}]\n",
              "--threads 1");
    const double gated_db = csv_column("receivers.csv", "path_loss_db").values[0];
    run_again(0, "--threads 1 --set echoes=all");
    expect_near(gated_db, csv_column("receivers.csv", "path_loss_db").values[0], 0.5);
}
