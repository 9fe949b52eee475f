/*
 * Tests the lattice layer, breadth-first rollback and load balancing through the Lyme model, which
 * is run as a user would run it.
 */
#include "base/numbers.h"
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(lyme);

static const char small[] = "--columns 24 --rows 10 --nests 60 --mice 50 --deer 4 --band-columns 8 "
                            "--band-factor 4 --crossing 0.05 --end 300";

static void check_conservation(void)
{
    const double left = model_total("animals_at_start") + model_total("born") - model_total("died");
    cr_expect_eq(model_total("alive") + model_total("on_the_way"), left);
    const struct column_values mice = csv_column("population.csv", "mice"),
                               deer = csv_column("population.csv", "deer");
    cr_expect_eq(mice.values[mice.count - 1] + deer.values[deer.count - 1], left);
}

Test(lyme, every_layout_and_mode_has_the_sequential_result)
{
    static const struct {
        int ranks;
        const char *options;
    } mixes[] = {
        {0, "--check"},
        {0, "--threads 3 --sync conservative"},
        {2, "--threads 1 --sync null"},
        {3, "--threads 1 --sync optimistic --balance off"},
        {2, "--threads 2 --sync optimistic --cancel lazy --tolerance 0.01"},
        {2, "--threads 1 --sync mixed --undo partition --rollback periodic"},
    };
    run_model(0, "lyme", text("%s --sync sequential", small));
    const char *checksum = summary_checksum(), *population = read_file("out/population.csv");
    check_conservation();
    cr_assert(model_total("born") > 100 && model_total("infections") > 100);
    for (size_t i = 0; i < COUNT_OF(mixes); i++) {
        run_model(mixes[i].ranks, "lyme", text("%s %s", small, mixes[i].options));
        cr_expect_str_eq(summary_checksum(), checksum, "%s", mixes[i].options);
        cr_expect_str_eq(read_file("out/population.csv"), population);
        cr_expect_eq(summary_number("migrations") > 0, i > 0 && !strstr(mixes[i].options, "off"),
                     "%s", mixes[i].options);
    }
}

/* There are so many mice that nodes are often full, and send them back. */
Test(lyme, a_crowd_loses_no_animal)
{
    run_model(0, "lyme",
              "--columns 3 --rows 2 --nests 6 --mice 6 --deer 3 --litter 7 --litter-interval 1 "
              "--search 500 --crossing 0.5 --end 100 --threads 2");
    check_conservation();
    cr_expect_gt(model_total("on_the_way"), 5);
}

Test(lyme, nothing_is_infected_without_a_source_and_with_one_it_spreads)
{
    const char *forest =
        "--columns 30 --rows 30 --nests 450 --mice 350 --deer 8 --focus 60 --end 1300 --threads 1";
    run_model(0, "lyme", text("%s --infected-ticks 0 --infected-mice 0", forest));
    cr_expect_eq(model_total("infections") + model_total("infected_ticks"), 0);
    const struct column_values mice = csv_column("population.csv", "infected_mice");
    for (int i = 0; i < mice.count; i++)
        cr_expect_eq(mice.values[i], 0);

    run_model(0, "lyme", forest);
    const struct column_values day = csv_column("spread.csv", "first_infected_day"),
                               x = csv_column("spread.csv", "x_m"),
                               y = csv_column("spread.csv", "y_m");
    int beyond = 0;
    for (int i = 0; i < day.count; i++) {
        const bool is_outside = hypot(x.values[i] - 300, y.values[i] - 300) > 60;
        beyond += is_outside && !isnan(day.values[i]);
        cr_expect(!(is_outside && day.values[i] < 280),
                  "outside the focus, no tick moults infected before autumn");
    }
    cr_expect_gt(beyond, 20);
    expect_in_file("out/population.svg", "infected_nymphs");
    expect_in_file("out/spread.svg", "h1v1h-1z");
}

/* The delay makes every rank run ahead, whatever the machine does. */
Test(lyme, breadth_first_rollback_undoes_less)
{
    const char *options =
        text("--parameters '%s' --end 3 --threads 1 --balance off --delay 0.0001 --undo",
             source_file("examples/lyme/paper.yaml"));
    run_model(4, "lyme", text("%s partition", options));
    const double baseline = summary_number("undone");
    const char *checksum = summary_checksum();
    run_model(4, "lyme", text("%s breadth-first", options));
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_lt(3 * summary_number("undone"), baseline);
}

Test(lyme, parameters_come_from_a_file_and_bad_ones_are_named)
{
    write_file("p.yaml", "columns: 5\nrows: 4\nnests: 10\nmice: 5\ndeer: 1\nend: 14\n");
    run_model(0, "lyme", "--rows 3 --parameters p.yaml");
    cr_expect_eq(csv_column("spread.csv", "x_m").count, 15);
    cr_expect_eq(csv_column("population.csv", "day").count, 3);
    static const char *const cases[][2] = {
        {"rows: 4\nto-tick: 1.5", "p.yaml:2:1: to-tick is 1.5, but must be from 0 to 1"},
        {"mouse_death: 0.1", "p.yaml:1:1: unknown key 'mouse_death'; did you mean 'mouse-death'?"},
        {"nests: 10", "more mice than nests"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("p.yaml", cases[i][0]);
        cr_expect_eq(shell(model_command(i ? 0 : 2, "lyme", "--parameters p.yaml")), 2);
        expect_in_file("log", cases[i][1]);
    }
}
