/*
 * Diffusion against its closed-form solutions and its conservation law, and stencils of a user's
 * own. Both must give one checksum in every mode of the tile scheduler.
 */
#include "base/numbers.h"
#include "kernels/kernel.h"
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(diffusion);

Test(diffusion, a_point_spreads_as_the_gaussian)
{
    enum { STEPS = 600 };
    static const int offsets[][AXES] = {{0, 0, 0},  {5, 0, 0},  {0, -11, 0},
                                        {0, 0, 18}, {7, 7, -7}, {-20, 15, 0}};
    char *probes = "";
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        probes = text("%s{at: [%d, %d, %d]},", probes, 47 + offsets[i][X], 47 + offsets[i][Y],
                      47 + offsets[i][Z]);
    run_scene(text("{lattice: {size: [96, 96, 96], steps: %d}, equation: diffusion, coefficient: "
                   "0.12, threshold: auto, "
                   "sources: [{at: [47, 47, 47], voltage: 5}], probes: [%s]}",
                   STEPS, probes),
              "");
    double worst = 0;
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        const double *values = csv_column("probes.csv", text("p%zu", i + 1)).values;
        const double square = pow(offsets[i][X], 2) + pow(offsets[i][Y], 2) + pow(offsets[i][Z], 2);
        for (int step = STEPS / 3; step <= STEPS; step++) {
            const double spread = 4 * 0.12 * step, peak = 5 / pow(M_PI * spread, 1.5);
            worst = fmax(worst, fabs(values[step] / peak - exp(-square / spread)));
        }
    }
    cr_log_info("worst error: %.3f%% of the peak", 100 * worst);
    cr_expect_lt(worst, 0.01);
    cr_expect_eq(summary_number("total"), 5);
    cr_expect_lt(summary_number("cell_updates"), 0.95 * pow(96, 3) * STEPS);
}

static const char walled[] =
    "{lattice: {size: [41, 22, 35], steps: 400, boundary: closed}, equation: diffusion, "
    "regions: [{from: [14, 0, 0], to: [17, 22, 35], coefficient: 0.01}, {from: [30, 0, 0], to: "
    "[31, 22, 35], coefficient: 0}], "
    "sources: [{at: [11, 3, 31]}, {at: [28, 0, 0], voltage: 0.3}], probes: [{at: [15, 3, 31]}, "
    "{at: [31, 0, 0]}]}";

Test(diffusion, a_closed_domain_keeps_its_total_exactly)
{
    static const char *const options[] = {"", "--set threshold=auto",
                                          "--set lattice.boundary=periodic"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        run_scene(walled, options[i]);
        cr_expect_eq(summary_number("total_change"), 0, "%s", options[i]);
        cr_expect_float_eq(summary_number("total"), 1.3, 1e-8);
        cr_expect_gt(csv_column("probes.csv", "p1").values[400], 0);
        cr_expect_eq(csv_column("probes.csv", "p2").values[400] > 0, i == 2, "only by going round");
    }
    run_again(0, "--set lattice.boundary=fixed");
    cr_expect_lt(summary_number("total"), 0.5);
}

Test(diffusion, a_region_has_its_own_coefficient)
{
    run_scene("{lattice: {size: [400, 1, 1], steps: 3000, boundary: closed}, equation: diffusion, "
              "coefficient: 0.4, "
              "regions: [{from: [200, 0, 0], to: [400, 1, 1], coefficient: 0.1}], sources: [{at: "
              "[199, 0, 0]}], "
              "probes: [{at: [159, 0, 0]}, {at: [220, 0, 0]}]}",
              "");
    /* From a source on the border, each side has its own Gaussian, and they meet there. */
    const double peak = 1 / (sqrt(M_PI * 3000) * (sqrt(0.4) + sqrt(0.1)));
    cr_expect_float_eq(csv_column("probes.csv", "p1").values[3000], peak * exp(-40.5 * 40.5 / 4800),
                       0.01 * peak);
    cr_expect_float_eq(csv_column("probes.csv", "p2").values[3000], peak * exp(-20.5 * 20.5 / 1200),
                       0.01 * peak);
}

Test(diffusion, every_mode_and_back_end_gives_one_checksum)
{
    run_scene(walled, "--threads 1 --simd scalar --set threshold=auto");
    const char *checksum = summary_checksum();
    static const char *const modes[] = {"stepped --grid 1x1x2", "conservative",
                                        "optimistic --delay 0.0002", "mixed --grid 1x2x1"};
    for (int i = 0; i < 4; i++) {
        const struct kernel_backend *backend =
            kernel_backend_at(i) ? kernel_backend_at(i) : kernel_backend_at(0);
        run_again(2, text("--set threshold=auto --threads %d --simd %s --sync %s", 1 + i % 2,
                          backend->name, modes[i]));
        cr_expect_str_eq(summary_checksum(), checksum, "%s", modes[i]);
        cr_expect(i != 2 || summary_number("rollbacks") > 0);
    }
}

Test(diffusion, what_does_not_fit_it_is_named)
{
    const char *scene = "lattice: {size: [8, 8, 8], steps: 1}\nsources: [{at: [0, 0, 0]}]\n%s";
    expect_refusal(text(scene, "equation: diffusion\ncoefficient: 0.17"),
                   "scene.yaml:4:1: the coefficient 0.17 is unstable");
    expect_refusal(
        text(scene,
             "equation: diffusion\nregions: [{from: [0, 0, 0], to: [1, 1, 1], coefficient: 2}]"),
        "at most 1/6");
    expect_refusal(text(scene, "coefficient: 0.1"), "coefficient needs 'equation: diffusion'");
    expect_refusal(text(scene, "equation: diffusion\nstart: raw"), "start needs 'equation: wave'");
}

Test(diffusion, a_kernel_of_ones_own_runs_in_every_mode)
{
    static const char *const kernels[][2] = {{"excitable", "--side 30 --depth 19 --steps 50"},
                                             {"odd_stencil", ""}};
    for (size_t i = 0; i < COUNT_OF(kernels); i++) {
        run_model(0, kernels[i][0], text("%s --threads 1", kernels[i][1]));
        const char *checksum = summary_checksum();
        run_model(
            3, kernels[i][0],
            text("%s --threads 2 --sync optimistic --delay 0.0005 --halo-depth 1", kernels[i][1]));
        cr_expect_str_eq(summary_checksum(), checksum);
        cr_expect_gt(summary_number("rollbacks"), 0);
        run_model(2, kernels[i][0], text("%s --threads 1 --halo-depth 4", kernels[i][1]));
        cr_expect_str_eq(summary_checksum(), checksum);
        run_model(0, kernels[i][0], text("%s --steps 49", kernels[i][1]));
        cr_expect_str_neq(summary_checksum(), checksum);
    }
    expect_in_file("out/states.svg", "h1v1h-1z");
}

Test(diffusion, a_link_between_two_coefficients_is_two_half_cells_in_series)
{
    run_scene("{lattice: {size: [5, 1, 1], steps: 1, boundary: closed}, equation: diffusion, "
              "coefficient: 0.4, "
              "regions: [{from: [3, 0, 0], to: [5, 1, 1], coefficient: 0.1}], sources: [{at: [2, "
              "0, 0]}], "
              "probes: [{at: [1, 0, 0]}, {at: [3, 0, 0]}]}",
              "");
    expect_near(csv_column("probes.csv", "p1").values[1], 0.4, 1e-6);
    expect_near(csv_column("probes.csv", "p2").values[1], 1 / (0.5 / 0.4 + 0.5 / 0.1), 1e-6);
}
