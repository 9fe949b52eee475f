/*
 * The march against closed forms: two rays with Norton's surface wave, a knife edge, diffraction
 * over a smooth earth, a duct, troposcatter and a wood. Each is computed here from its own formula.
 */
#include "tests/support/program.h"

#include "base/numbers.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(march_theory);

static const double light_m_s = 299792458, earth_m = 6371e3 * 4 / 3;

struct ground {
    double permittivity, conductivity;
};

static const struct ground land = {15, 0.005}, sea = {80, 5};

struct radio {
    double mhz;
    struct ground ground;
    bool is_vertical;
    double sender_m, receiver_m;
};

static double wavenumber(const struct radio *radio)
{
    return 2 * M_PI * radio->mhz * 1e6 / light_m_s;
}

/* Returns the g with which the ground reflects by (sine - g) / (sine + g). */
static double complex impedance(const struct radio *radio, double sine)
{
    const double complex permittivity =
        radio->ground.permittivity +
        60 * I * radio->ground.conductivity * 2 * M_PI / wavenumber(radio);
    return csqrt(permittivity - 1 + sine * sine) / (radio->is_vertical ? permittivity : 1);
}

static char *signal_keys(const struct radio *radio)
{
    return text("frequency: %g MHz\npolarization: %s\nground: {permittivity: %g, conductivity: "
                "%g}\nmap: off\nreceivers: sites.csv\n",
                radio->mhz, radio->is_vertical ? "vertical" : "horizontal",
                radio->ground.permittivity, radio->ground.conductivity);
}

/* Returns the excess losses at receivers along the x axis of a flat scene. */
static double *run_flat(const struct radio *radio, const double *ranges_m, int count,
                        const char *keys)
{
    char *sites = "x,y,height\n";
    for (int i = 0; i < count; i++)
        sites = text("%s%.3f,0,%g\n", sites, ranges_m[i], radio->receiver_m);
    write_file("sites.csv", sites);
    run_scene(text("%sterrain: {flat: 0}\ntransmitters: [{x: 0, y: 0, height: %g}]\n%s",
                   signal_keys(radio), radio->sender_m, keys),
              "");
    expect_in_file("out/summary.json", "\"solver\": \"march\"");
    return csv_column("receivers.csv", "excess_loss_db").values;
}

/* Norton's attenuation function, as the integral of 2 t exp(-t^2 + 2 j w t) over t from 0 on. */
static double complex attenuation(double complex w)
{
    if (cabs(w) > 20)
        return -1 / (2 * w * w);
    double complex sum = 0;
    for (int i = 0; i < 14000; i++) {
        const double t = (i + 0.5) / 2000;
        sum += 2 * t * cexp(-t * t + 2 * I * w * t) / 2000;
    }
    return sum;
}

static double two_rays_db(const struct radio *radio, double range_m, double *phase)
{
    const double direct_m = hypot(range_m, radio->sender_m - radio->receiver_m),
                 bounced_m = hypot(range_m, radio->sender_m + radio->receiver_m);
    const double sine = (radio->sender_m + radio->receiver_m) / bounced_m, k = wavenumber(radio);
    const double complex g = impedance(radio, sine), fresnel = (sine - g) / (sine + g);
    const double complex bounce =
        fresnel + (1 - fresnel) * attenuation(csqrt(I * k * bounced_m / 2) * (sine + g));
    *phase = k * (bounced_m - direct_m);
    return -20 * log10(cabs(1 + bounce * direct_m / bounced_m * cexp(I * *phase)));
}

Test(march_theory, two_rays_hold_from_the_foot_of_the_mast_on)
{
    const struct radio radios[] = {{30, sea, true, 30, 2},      {30, land, false, 30, 2},
                                   {144, sea, true, 2, 2},      {144, land, true, 10, 2},
                                   {900, sea, true, 30, 2},     {900, {3, 1e-4}, false, 20, 50},
                                   {5800, land, true, 20, 50},  {38000, sea, false, 30, 2},
                                   {30, {3, 1e-4}, true, 2, 2}, {30, sea, false, 2, 2}};
    enum { COUNT = 40 };
    double ranges_m[COUNT];
    for (int i = 0; i < COUNT; i++)
        ranges_m[i] = 6 * pow(2500, i / (COUNT - 1.0));
    for (const struct radio *radio = radios; radio < radios + COUNT_OF(radios); radio++) {
        const double *excess_db =
            run_flat(radio, ranges_m, COUNT, "k_factor: 1e9\nfading: exact\n");
        for (int i = 0; i < COUNT; i++) {
            double phase;
            const double wanted_db = two_rays_db(radio, ranges_m[i], &phase);
            if (wanted_db < 3 || phase < 2)
                cr_expect_float_eq(excess_db[i], wanted_db, 1, "%g MHz at %g m: %.2f, not %.2f",
                                   radio->mhz, ranges_m[i], excess_db[i], wanted_db);
        }
    }
}

/* Under an aircraft the lobes are centimetres apart, so the mean is the sum of the two powers. */
Test(march_theory, an_aircraft_is_heard_as_in_free_space)
{
    const struct radio radio = {868, land, true, 3000, 2};
    const double *excess_db = run_flat(&radio, (double[]){0, 10, 3000, 5000, 20000}, 5, "");
    const double complex g = impedance(&radio, 1);
    expect_near(excess_db[0], -10 * log10(1 + pow(cabs((1 - g) / (1 + g)), 2)), 0.2);
    for (int i = 1; i < 5; i++)
        expect_near(excess_db[i], 0, 3);
}

/* The first mode of ITU-R P.526, section 3.1.1. */
static double smooth_earth_db(const struct radio *radio, double range_m)
{
    const double k = wavenumber(radio), m = cbrt(k * earth_m / 2),
                 factor = 1 / (cabs(impedance(radio, 0)) * m * cbrt(2)), f2 = factor * factor;
    const double beta = (1 + 1.6 * f2 + 0.67 * f2 * f2) / (1 + 4.5 * f2 + 1.53 * f2 * f2),
                 x = beta * m * range_m / earth_m;
    double gain_db = 11 + 10 * log10(x) - 17.6 * x;
    for (int end = 0; end < 2; end++) {
        const double b = beta * beta * k * (end ? radio->receiver_m : radio->sender_m) / m;
        gain_db += fmax(b > 2 ? 17.6 * sqrt(b - 1.1) - 5 * log10(b - 1.1) - 8
                              : 20 * log10(b + 0.1 * b * b * b),
                        2 + 20 * log10(factor));
    }
    return -gain_db;
}

Test(march_theory, a_smooth_earth_diffracts_as_p526_says)
{
    const struct radio radios[] = {{100, land, true, 40, 20},
                                   {100, sea, false, 40, 20},
                                   {900, sea, true, 20, 10},
                                   {900, land, false, 20, 10},
                                   {10000, sea, true, 30, 20}};
    for (const struct radio *radio = radios; radio < radios + COUNT_OF(radios); radio++) {
        double ranges_m[4];
        for (int i = 0; i < 4; i++)
            ranges_m[i] = sqrt(2 * earth_m * radio->sender_m) +
                          sqrt(2 * earth_m * radio->receiver_m) +
                          (1 + 0.6 * i) * earth_m / cbrt(wavenumber(radio) * earth_m / 2);
        const double *excess_db = run_flat(radio, ranges_m, 4, "troposcatter: off\n");
        for (int i = 0; i < 4; i++)
            cr_expect_float_eq(excess_db[i], smooth_earth_db(radio, ranges_m[i]), 1,
                               "%g MHz at %g m: %.2f, not %.2f", radio->mhz, ranges_m[i],
                               excess_db[i], smooth_earth_db(radio, ranges_m[i]));
    }
}

/* Equation 44 of ITU-R P.1812, with the angular distance of a smooth earth. */
Test(march_theory, troposcatter_carries_a_link_beyond_the_horizon)
{
    const struct radio radio = {915, land, true, 30, 10};
    const double ranges_m[] = {120e3, 250e3, 490e3};
    for (int refractivity = 325; refractivity >= 300; refractivity -= 25) {
        run_flat(&radio, ranges_m, 3, refractivity == 325 ? "" : "refractivity: 300\n");
        for (int i = 0; i < 3; i++) {
            const double mrad =
                1000 * (ranges_m[i] / earth_m - sqrt(2 * 30 / earth_m) - sqrt(2 * 10 / earth_m));
            expect_near(csv_column("receivers.csv", "path_loss_db").values[i],
                        190.1 + 25 * log10(0.915) - 2.5 * pow(log10(0.915 / 2), 2) +
                            20 * log10(ranges_m[i] / 1000) + 0.573 * mrad - 0.15 * refractivity,
                        0.2);
        }
    }
    run_flat(&radio, ranges_m + 1, 1, "troposcatter: off\n");
    expect_in_file("out/receivers.csv", "below_floor");
}

/* The field behind a half plane, by Simpson's rule on the Fresnel integral. */
static double complex half_plane(double v)
{
    enum { STEPS = 4000 };
    double complex sum = 0;
    for (int i = 0; i <= STEPS; i++)
        sum += (i == 0 || i == STEPS ? 1 : 2 + 2 * (i % 2)) *
               cexp(I * M_PI / 2 * pow(v * i / STEPS, 2));
    return 0.5 - sum * v / (3 * STEPS) / (1 + I);
}

/* Four rays: with and without a bounce on either side of the edge. */
static double knife_edge_db(const struct radio *radio, double before_m, double after_m,
                            double edge_m)
{
    double complex field = 0;
    for (int ray = 0; ray < 4; ray++) {
        const double from_m = ray & 1 ? -radio->sender_m : radio->sender_m,
                     to_m = ray & 2 ? -radio->receiver_m : radio->receiver_m;
        const double straight_m = hypot(before_m + after_m, from_m - to_m),
                     detour_m = hypot(before_m, edge_m - from_m) + hypot(after_m, edge_m - to_m) -
                                straight_m;
        const double clearance_m =
            edge_m - (from_m * after_m + to_m * before_m) / (before_m + after_m);
        double complex term =
            half_plane(copysign(sqrt(2 * wavenumber(radio) * detour_m / M_PI), clearance_m)) *
            cexp(I * wavenumber(radio) * straight_m);
        const double sines[2] = {sin(atan((edge_m - from_m) / before_m)),
                                 sin(atan((edge_m - to_m) / after_m))};
        for (int side = 0; side < 2; side++)
            if (ray >> side & 1)
                term *= (sines[side] - impedance(radio, sines[side])) /
                        (sines[side] + impedance(radio, sines[side]));
        field += term;
    }
    return -20 * log10(cabs(field));
}

Test(march_theory, a_knife_edge_keeps_its_height_between_two_steps)
{
    write_file("edge.csv",
               "distance_m,elevation_m\n0,0\n3000.8,0\n3001.3,100\n3001.8,0\n5001.3,0\n");
    char *sites = "x,height\n";
    for (int i = 1; i <= 20; i++)
        sites = text("%s5001.3,%d\n", sites, 12 * i);
    write_file("sites.csv", sites);
    struct radio radios[] = {
        {50, land, true, 40, 0}, {433, land, false, 40, 0}, {433, sea, true, 40, 0}};
    for (struct radio *radio = radios; radio < radios + COUNT_OF(radios); radio++) {
        run_scene(text("%sterrain: {profile: edge.csv}\ntransmitters: [{x: 0, height: "
                       "40}]\nk_factor: 1e9\nfading: exact\ntroposcatter: off\n",
                       signal_keys(radio)),
                  "");
        const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values;
        for (int i = 0; i < 20; i++) {
            radio->receiver_m = 12 * (i + 1);
            const double wanted_db = knife_edge_db(radio, 3001.3, 2000, 100);
            if (wanted_db < 30)
                cr_expect_float_eq(excess_db[i], wanted_db, 1, "%g MHz at %g m: %.2f, not %.2f",
                                   radio->mhz, radio->receiver_m, excess_db[i], wanted_db);
        }
    }
}

/* A table with one gradient is the same atmosphere as the k-factor that has that gradient. */
Test(march_theory, a_linear_table_is_a_k_factor)
{
    const struct radio radio = {3000, sea, false, 20, 15};
    const double ranges_m[] = {20e3, 35e3, 50e3},
                 *by_factor = run_flat(&radio, ranges_m, 3, "k_factor: 1\ntroposcatter: off\n");
    write_file("air.csv", "Height (m),M\n0,330\n1000,486.96\n");
    const char *tables[] = {"[[0, 330], [1 km, 486.96]]",
                            "[{height: 0, m: 330}, {height: 1000, m: 486.96}]", "air.csv"};
    for (size_t table = 0; table < COUNT_OF(tables); table++) {
        const double *by_table = run_flat(
            &radio, ranges_m, 3, text("refractivity: %s\ntroposcatter: off\n", tables[table]));
        for (int i = 0; i < 3; i++)
            expect_near(by_table[i], by_factor[i], 0.3);
    }
}

/*
 * Where M falls linearly from a mirror, the modes are Airy functions. The power of one alone,
 * summed over the range, is (2 pi / k) x f(sender)^2 f(receiver)^2 times that in free space. This
 * duct traps only the first, whose f^2 is at most 0.5836 / l, 1.319 l above the sea.
 */
Test(march_theory, a_surface_duct_traps_its_first_mode)
{
    struct radio radio = {3000, sea, false, 0, 0};
    const double k = wavenumber(&radio), gradient = 0.4e-6,
                 length_m = cbrt(1 / (2 * k * k * gradient));
    radio.sender_m = radio.receiver_m = 1.319 * length_m;
    double ranges_m[40];
    for (int i = 0; i < 40; i++)
        ranges_m[i] = 150e3 + 2e3 * i;
    const double top_m = 4.2 * length_m;
    const double *excess_db =
        run_flat(&radio, ranges_m, 40,
                 text("refractivity: [[0, 350], [%g, %g], [%g, %g]]\n", top_m, 350 - 0.4 * top_m,
                      top_m + 1, 350 - 0.4 * top_m + 0.118));
    double mean = 0;
    for (int i = 0; i < 40; i++)
        mean += pow(10, -excess_db[i] / 10) /
                (2 * M_PI / k * ranges_m[i] * pow(0.5836 / length_m, 2)) / 40;
    expect_near(10 * log10(mean), 0, 1);
}

static double everywhere(double x, double y)
{
    return 10 + 0 * (x + y);
}

static double narrow_belt(double x, double y)
{
    return x > 400 && x < 420 ? 10 + 0 * y : 1;
}

static const char wood[] = "land_cover: {file: cover.asc, classes: [{value: 10, height: 18 m}]}\n";

/* ITU-R P.833 has the loss of a terminal in woodland level off, at 1.37 f^0.42 dB with f in MHz. */
Test(march_theory, the_loss_in_a_wood_levels_off_in_both_directions)
{
    write_grid("cover.asc", 100, 100, 100, everywhere);
    const struct radio radio = {868, land, true, 30, 1.5}, reversed = {868, land, true, 1.5, 30};
    const double ranges_m[] = {500, 1000, 2000, 4000}, *open_db = run_flat(&radio, ranges_m, 4, ""),
                 *down_db = run_flat(&radio, ranges_m, 4, wood),
                 *up_db = run_flat(&reversed, ranges_m, 4, wood);
    for (int i = 0; i < 4; i++) {
        expect_near(down_db[i] - open_db[i], 1.37 * pow(868, 0.42) + 3, 7);
        expect_near(up_db[i], down_db[i], 0.5);
    }
}

Test(march_theory, a_belt_of_trees_takes_its_loss_by_the_metre)
{
    write_grid("cover.asc", 220, 60, 10, narrow_belt);
    const struct radio radio = {2400, land, true, 6, 6};
    const double open_db = *run_flat(&radio, (double[]){500}, 1, "");
    expect_near(
        *run_flat(&radio, (double[]){500}, 1,
                  "land_cover: {file: cover.asc, classes: [{value: 10, height: 40 m, attenuation: "
                  "0.3 dB/m}]}\n") -
            open_db,
        6, 0.7);
}

Test(march_theory, land_cover_sets_the_ground)
{
    write_grid("cover.asc", 100, 100, 200, everywhere);
    const struct radio over_land = {50, land, true, 5, 2}, over_sea = {50, sea, true, 5, 2};
    double phase;
    const double covered_db =
        *run_flat(&over_land, (double[]){5000}, 1,
                  "k_factor: 1e9\nland_cover: {file: cover.asc, classes: [{value: 10, ground: "
                  "{permittivity: 80, conductivity: 5}}]}\n");
    expect_near(covered_db, two_rays_db(&over_sea, 5000, &phase), 1);
    cr_expect_gt(two_rays_db(&over_land, 5000, &phase), covered_db + 15);
}
