/*
 * Each process of the Lyme model by itself, with the others turned off, against the expected value
 * that its rates give. The tolerances are some standard deviations of the counts.
 */
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(lyme_rates);

/* Nothing dies, breeds or leaves its nest, unless the options say so. The forest has 600 nodes. */
static void run_forest(const char *options)
{
    write_file("still.yaml",
               "{columns: 30, rows: 20, nests: 600, mice: 0, deer: 0, adults: 0, fed-larvae: 0, "
               "mouse-death: 0, deer-death: 0, tick-death: 0, litter: 0, relocation: 0, "
               "deer-moves: 0, focus: 1000, infected-ticks: 0, infected-mice: 0, interval: 5}");
    run_model(0, "lyme", text("--parameters still.yaml --threads 1 %s", options));
}

static double on_day(const char *name, int day)
{
    expect_near(csv_column("population.csv", "day").values[day / 5], day, 0);
    return csv_column("population.csv", name).values[day / 5];
}

Test(lyme_rates, ticks_die_and_moult_at_their_rates_and_in_their_seasons)
{
    /* A node counts its ticks every 30 days, so the sum lags by up to that much. */
    run_forest("--adults 500 --tick-death 0.01 --end 120");
    expect_near(on_day("adults", 0), 300000, 2000);
    expect_near(on_day("adults", 120) / on_day("adults", 0), exp(-1.2) * expm1(0.3) / 0.3, 0.006);

    run_forest("--fed-larvae 1000 --infected-ticks 0.2 --moulting 0.7 --other-hosts 0.4 --end 300");
    expect_near(on_day("nymphs", 125), 0, 0);
    expect_near(on_day("nymphs", 135), 210000, 30000);
    expect_near(on_day("nymphs", 145), 420000, 3000);
    expect_near(on_day("infected_nymphs", 145), 84000, 1200);
    expect_near(on_day("adults", 280), 0, 0);
    expect_near(on_day("adults", 300), 420000 * 0.4 * 0.7, 1500);
    expect_near(on_day("nymphs", 300), 0, 0);
    expect_near(model_total("infected_ticks"), on_day("infected_adults", 300), 0);
}

Test(lyme_rates, the_focus_is_a_disc_in_the_middle)
{
    run_forest("--adults 50 --infected-ticks 1 --focus 110 --end 5");
    const double *x_m = csv_column("spread.csv", "x_m").values,
                 *y_m = csv_column("spread.csv", "y_m").values,
                 *day = csv_column("spread.csv", "first_infected_day").values,
                 *ticks = csv_column("spread.csv", "infected_ticks").values;
    for (int i = 0; i < 600; i++) {
        const bool is_inside = hypot(x_m[i] - 300, y_m[i] - 200) <= 110;
        cr_assert(is_inside ? day[i] == 0 && ticks[i] > 20 : isnan(day[i]) && ticks[i] == 0);
    }
}

Test(lyme_rates, animals_are_born_and_die_at_their_rates)
{
    run_forest("--columns 100 --nests 1000 --mice 800 --deer 500 --band-columns 30 --band-factor 2 "
               "--mouse-death 0.02 --deer-death 0.01 --end 50");
    expect_near(on_day("mice", 0), 800, 70);
    expect_near(on_day("deer", 0), 500, 60);
    expect_near(on_day("mice", 50) / on_day("mice", 0), exp(-1), 0.05);
    expect_near(on_day("births", 50) / on_day("deer", 0), 0.5, 0.1);
    expect_near(on_day("deer", 50) / on_day("deer", 0), 1, 0.13);

    /* Every nest is taken, so the young leave after 5 days, try 10 nodes for 0.1 day each, and die.
     */
    run_forest(
        "--mice 600 --litter 2 --litter-interval 20 --winter-breeding 0.3 --search 10 --end 160");
    const double births_a_day = 600 * 0.5 * 2 / 20;
    expect_near(on_day("births", 80), 80 * births_a_day * 0.3, 110);
    expect_near(on_day("births", 160) - on_day("births", 80), 80 * births_a_day, 200);
    double young = 0;
    for (int day = 115; day <= 160; day += 5)
        young += (on_day("mice", day) - 600) / 10;
    expect_near(young, births_a_day * 6, 25);

    /* A mouse that leaves has one try, and finds no nest where there is hardly any. */
    run_forest(
        "--columns 300 --rows 100 --nests 600 --mice 600 --relocation 0.05 --search 1 --end 20");
    expect_near(on_day("mice", 20) / on_day("mice", 0), exp(-1), 0.06);
}

/* A mouse meets its node's ticks every two days on average. Nymphs quest until day 230. */
Test(lyme_rates, bites_pass_the_infection_both_ways)
{
    run_forest(
        "--mice 600 --fed-larvae 400 --infected-mice 1 --mouse-bite 0.02 --to-tick 0.7 --end 300");
    expect_near(on_day("nymphs", 225) / on_day("nymphs", 145), exp(-0.01 * 80), 0.015);
    expect_near(on_day("nymphs", 275), on_day("nymphs", 230), 0);
    const double unfed = on_day("nymphs", 230), fed = 600 * 200 - unfed;
    expect_near(model_total("infections"), 0.7 * fed, 1200);
    expect_near(on_day("infected_adults", 300), 0.5 * 0.7 * fed, 800);
    expect_near(on_day("adults", 300), 0.5 * (fed + 0.3 * unfed), 1000);

    /* Each node has one infected nymph on average, by Poisson's law, and all of them bite. */
    run_forest(
        "--mice 600 --fed-larvae 2 --infected-ticks 1 --mouse-bite 1 --to-mouse 0.5 --end 200");
    expect_near(on_day("infected_mice", 200) / 600, 1 - exp(-0.5), 0.06);
}

/* Adults quest from day 70 to 140 of spring. Half of those that fed lay eggs. */
Test(lyme_rates, deer_feed_the_adults_whose_eggs_become_larvae)
{
    const char *options = "--deer 100 --deer-moves 3 --deer-stride 1 --deer-bite 0.02 --adults 200 "
                          "--eggs 10 --hatching 0.3 --end 230";
    run_forest(options);
    expect_near(on_day("adults", 70), on_day("adults", 0), 0);
    expect_near(log(on_day("adults", 0) / on_day("adults", 230)),
                70 * 3 * 0.02 * on_day("deer", 0) / 600, 0.04);
    expect_near(on_day("larvae", 205), 0, 0);
    const double fed = on_day("adults", 0) - on_day("adults", 230);
    expect_near(on_day("larvae", 225) / fed, 0.5 * 10 * 0.3, 0.03);
    run_forest(text("%s --most-larvae 2", options));
    expect_near(on_day("larvae", 225), 1200, 10);
}
