/* The march behind steep ridges, against Maliuzhinets' solution for a wedge with an impedance. */
#include "tests/support/program.h"

#include "base/numbers.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(march_ridge);

static const double sender_m = 10, receiver_m = 2;

/* A ridge with straight faces, on level land of permittivity 15 and 0.005 S/m. */
struct ridge {
    double mhz;
    bool is_vertical;
    double crest_m, height_m, half_width_m;
};

/* Maliuzhinets' function, for a wedge whose faces lie at plus and minus `face`. */
static double complex psi(double complex z, double face)
{
    z = creal(z) < 0 ? -z : z;
    const bool is_far = creal(z) > 2 * face;
    const double complex near = is_far ? z - 4 * face : z;
    double complex sum = 0;
    for (int i = 0; i < 250; i++) {
        const double t = (i + 0.5) / 25;
        sum += (ccosh(near * t) - 1) / (t * cosh(M_PI * t / 2) * sinh(2 * face * t)) / 25;
    }
    return cexp(-sum / 2) / (is_far ? ctan(z / 2 - face + M_PI / 4) : 1);
}

static double complex both_faces(double z, double face, double complex admittance)
{
    const double complex shift = M_PI / 2 - casin(admittance);
    return psi(z + face + shift, face) * psi(z - face - shift, face) * psi(z + face - shift, face) *
           psi(z - face + shift, face);
}

/* Four rays: with and without a bounce on either side of the ridge. */
static double wedge_db(const struct ridge *ridge, double range_m)
{
    const double wavelength_m = 299.792458 / ridge->mhz, k = 2 * M_PI / wavelength_m,
                 face = M_PI / 2 + atan(ridge->height_m / ridge->half_width_m),
                 mu = M_PI / 2 / face;
    const double complex permittivity = 15 + 0.3 * I * wavelength_m,
                         g = csqrt(permittivity - 1) / (ridge->is_vertical ? permittivity : 1);
    double complex field = 0;
    for (int ray = 0; ray < 4; ray++) {
        const double rise_m = ridge->height_m + (ray & 1 ? sender_m : -sender_m),
                     fall_m = ridge->height_m + (ray & 2 ? receiver_m : -receiver_m),
                     in_m = hypot(ridge->crest_m, rise_m),
                     out_m = hypot(range_m - ridge->crest_m, fall_m),
                     from = M_PI / 2 + asin(rise_m / in_m), to = -M_PI / 2 - asin(fall_m / out_m);
        double complex term = 0;
        for (int sign = -1; sign <= 1; sign += 2)
            term += sign * both_faces(to + sign * M_PI, face, g) /
                    (sin(mu * (to + sign * M_PI)) - sin(mu * from));
        term *= mu * cos(mu * from) / both_faces(from, face, g) * range_m *
                cexp(I * k * (in_m + out_m)) / sqrt(2 * M_PI * k * in_m * out_m * (in_m + out_m));
        field += term * (ray & 1 ? (rise_m / in_m - g) / (rise_m / in_m + g) : 1) *
                 (ray & 2 ? (fall_m / out_m - g) / (fall_m / out_m + g) : 1);
    }
    return -20 * log10(cabs(field));
}

/* Returns the excess losses at two distances behind the ridge's foot. */
static const double *run_ridge(const struct ridge *ridge, const double behind_m[2],
                               const char *more)
{
    const double foot_m = ridge->crest_m + ridge->half_width_m;
    write_file("ridge.csv",
               text("distance_m,elevation_m\n0,0\n%g,0\n%g,%g\n%g,0\n9000,0\n",
                    ridge->crest_m - ridge->half_width_m, ridge->crest_m, ridge->height_m, foot_m));
    run_scene(text("frequency: %g MHz\npolarization: %s\nterrain: {profile: ridge.csv}\nmap: off\n"
                   "ground: {permittivity: 15, conductivity: 0.005}\nk_factor: 1e9\nfading: exact\n"
                   "troposcatter: off\ntransmitters: [{x: 0, height: %g}]\n"
                   "receivers: [{x: %g, height: %g}, {x: %g, height: %g}%s]\n",
                   ridge->mhz, ridge->is_vertical ? "vertical" : "horizontal", sender_m,
                   foot_m + behind_m[0], receiver_m, foot_m + behind_m[1], receiver_m, more),
              "--threads 1");
    return csv_column("receivers.csv", "excess_loss_db").values;
}

static void expect_wedge(const struct ridge *ridge, const double behind_m[2], double tolerance_db)
{
    const double *excess_db = run_ridge(ridge, behind_m, "");
    for (int i = 0; i < 2; i++)
        expect_near(excess_db[i],
                    wedge_db(ridge, ridge->crest_m + ridge->half_width_m + behind_m[i]),
                    tolerance_db);
}

Test(march_ridge, no_wave_clings_to_the_far_slope)
{
    expect_wedge(&(struct ridge){900, false, 2500, 300, 1000}, (double[]){700, 3000}, 1.5);
    expect_wedge(&(struct ridge){150, true, 2000, 400, 400}, (double[]){1500, 3000}, 1.5);
}

Test(march_ridge, vertical_polarization_leaves_a_crest_at_the_brewster_angle)
{
    expect_wedge(&(struct ridge){900, true, 2500, 100, 1000}, (double[]){100, 1500}, 1);
}

/* The rays fall by 59 and 54 degrees. */
Test(march_ridge, the_foot_of_a_cliff_is_lit_from_its_edge)
{
    expect_wedge(&(struct ridge){900, true, 1000, 500, 200}, (double[]){100, 160}, 5);
}

Test(march_ridge, the_far_face_of_a_corner_is_dark_in_horizontal_polarization)
{
    expect_wedge(&(struct ridge){433, false, 2000, 230, 400}, (double[]){40, 500}, 3);
    expect_wedge(&(struct ridge){900, false, 2000, 360, 400}, (double[]){40, 500}, 3);
}

Test(march_ridge, the_face_of_a_cliff_darkens_its_foot)
{
    expect_wedge(&(struct ridge){900, false, 1000, 500, 200}, (double[]){40, 60}, 8);
}

/* The exact levels are from perf/validation/integral_equation.py. */
Test(march_ridge, the_foot_of_a_cliff_is_lit_behind_another_horizon)
{
    write_file("mesa.csv",
               "distance_m,elevation_m\n-100,0\n100,0\n250,60\n400,62\n410,-40\n850,-40\n");
    run_scene(
        "{frequency: 60 MHz, terrain: {profile: mesa.csv}, map: off, fading: exact, troposcatter: "
        "off, "
        "ground: {permittivity: 15, conductivity: 0.005}, transmitters: [{x: 0, height: 10}], "
        "receivers: [{x: 421, height: 2}, {x: 436, height: 2}, {x: 451, height: 2}]}",
        "");
    const double exact_db[] = {53.4, 49.7, 52.6};
    for (size_t i = 0; i < COUNT_OF(exact_db); i++)
        expect_near(csv_column("receivers.csv", "excess_loss_db").values[i], exact_db[i], 5);
}

/* The lattice has no stretch here, and is within 0.5 dB of the integral equation. */
Test(march_ridge, the_brow_of_a_hill_hides_places_near_the_mast)
{
    char *route = "distance_m,elevation_m\n", *sites = "x,height\n";
    for (int x = -40; x <= 260; x += 4)
        route = text("%s%d,%g\n", route, x, 100 - x * x / 2500.0);
    for (int x = 120; x <= 240; x += 10)
        sites = text("%s%d,2\n", sites, x);
    write_file("hill.csv", route);
    write_file("sites.csv", sites);
    run_scene(
        "{frequency: 40 MHz, polarization: horizontal, terrain: {profile: hill.csv}, map: off, "
        "fading: exact, transmitters: [{x: 0, height: 12}], receivers: sites.csv}",
        "");
    const struct column_values marched = csv_column("receivers.csv", "excess_loss_db"),
                               stated = csv_column("receivers.csv", "error_db");
    run_again(0, "--set cell=0.74 --threads 1");
    const double *exact_db = csv_column("receivers.csv", "excess_loss_db").values;
    for (int i = 0; i < marched.count; i++)
        expect_near(marched.values[i], exact_db[i], fmin(0.5 + 3 * stated.values[i], 2));
}

Test(march_ridge, a_high_or_a_far_receiver_moves_no_other)
{
    const struct ridge ridge = {433, false, 2500, 300, 1000};
    const double behind_m[] = {300, 1500}, *alone_db = run_ridge(&ridge, behind_m, "");
    const double *joined_db =
        run_ridge(&ridge, behind_m, ", {x: 4000, height: 1500}, {x: 9000, height: 2}");
    for (int i = 0; i < 2; i++)
        expect_near(joined_db[i], alone_db[i], 1);
}
