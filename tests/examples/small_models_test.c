/* The small example models against plain simulations of their rules, and the figures of a run. */
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(small_models);

/* A column of four cells loses what goes sideways or out at the top. Its radio is in the second. */
Test(small_models, etlm_reflects_at_the_ground_and_moves_at_its_velocity)
{
    double from_below[5] = {0}, from_above[5] = {0}, scattered = 0;
    for (int step = 0; step < 6; step++) {
        double up[4], down[4];
        for (int z = 0; z < 4; z++) {
            const double stored =
                0.8 * (from_below[z] + from_above[z] + (step == 0 && z == 1 ? 1000 : 0));
            scattered += fabs(stored);
            up[z] = 0.3 * stored - from_above[z];
            down[z] = 0.3 * stored - from_below[z];
        }
        for (int z = 0; z < 4; z++) {
            from_below[z] = z > 0 ? up[z - 1] : -0.5 * down[0];
            from_above[z] = z < 3 ? down[z + 1] : 0;
        }
    }
    run_model(0, "etlm",
              "--side 1 --height 4 --radios 1 --amplitude 1000 --spatial 0.3 --loss 0.8 "
              "--ground=-0.5 --threshold 1e-9 --velocity 2 --end 3 --threads 1");
    expect_near(model_total("displacement"), scattered, 1e-6);
}

enum { SIDE = 14, STATES = 8 };

/* The medium is the same at every depth, so one layer is enough. It has a rim of resting cells. */
static void excite(int cells[SIDE + 2][SIDE + 2])
{
    int next[SIDE + 2][SIDE + 2] = {0};
    for (int x = 1; x <= SIDE; x++)
        for (int y = 1; y <= SIDE; y++)
            next[x][y] = cells[x][y] ? (cells[x][y] + 1) % STATES
                                     : cells[x - 1][y] == 1 || cells[x + 1][y] == 1 ||
                                           cells[x][y - 1] == 1 || cells[x][y + 1] == 1;
    memcpy(cells, next, sizeof next);
}

/* The map has eight shades, and so one for each state. */
Test(small_models, the_excitable_medium_follows_greenberg_and_hastings)
{
    int cells[SIDE + 2][SIDE + 2] = {0};
    for (int x = 1; x <= SIDE / 2 + 1; x++) {
        cells[x][SIDE / 2 + 1] = 1;
        cells[x][SIDE / 2] = 2;
    }
    for (int step = 0; step < 13; step++)
        excite(cells);
    run_model(0, "excitable", "--side 14 --depth 3 --states 8 --steps 13 --threads 1");
    const char *rest = read_file("out/states.svg");
    for (int state = 0; state < STATES; state++) {
        const char *squares = "";
        for (int x = 0; x < SIDE; x++)
            for (int y = 0; y < SIDE; y++)
                squares = cells[x + 1][y + 1] == state ? text("%sM%d %dh1v1h-1z", squares, x, y)
                                                       : squares;
        rest = text_after(text_after(rest, ">from "), " d=\"");
        cr_expect_str_eq(text("%.*s", (int)strcspn(rest, "\""), rest), squares, "state %d", state);
    }
    cr_expect(summary_number("cells") == 14 * 14 * 3 && summary_number("steps") == 13);
}

/* A vehicle parks for 3 s on average and drives for 2. Each trip is an arrival and a departure. */
Test(small_models, the_printed_figures_of_a_run_are_those_of_its_summary)
{
    run_model(
        0, "traffic",
        "--side 6 --vehicles 5 --parking 6 --driving 2 --end 500 --threads 2 --sync optimistic");
    expect_near(model_total("trips"), 180 * 100, 200);
    const double committed = summary_number("committed");
    expect_near(committed, 2 * model_total("trips") + model_total("parked_at_end"), 0);
    expect_near(committed, summary_number("processed") - summary_number("undone"), 0);
    expect_near(logged_number("Committed", ""), committed, 0);
    expect_near(logged_number("Committed", " s,") * summary_number("seconds") / committed, 1,
                0.006);
    expect_near(summary_number("remote_share"), summary_number("remote") / committed, 1e-9);
    expect_near(logged_number("Committed", "second;"), 100 * summary_number("remote_share"), 0.06);
    expect_near(logged_number("Rollbacks", ""), summary_number("rollbacks"), 0);
    expect_near(logged_number("Rollbacks", "undid"), summary_number("undone"), 0);
    expect_near(logged_number("Synchronization", ""), summary_number("gvt_rounds"), 0);
    cr_expect_gt(summary_number("peak_memory_bytes"), 1e6);

    const char *checksum = summary_checksum();
    run_model(0, "traffic",
              "--side 6 --vehicles 5 --parking 6 --driving 2 --end 500 --threads 1 --seed 2");
    cr_expect_str_neq(summary_checksum(), checksum);

    /* Two pairs of radios out of each other's range can always run side by side. */
    write_file("sites.csv", "name,x,y\na,0,0\nb,50,0\nc,900,0\nd,950,0\n");
    write_file("traffic.csv", "source,destination,start\na,b,0\nc,d,0.1\n");
    run_model(0, "wireless", "--sites sites.csv --traffic traffic.csv --parallelism");
    expect_near(logged_number("Group level", "would save"), 50, 0);
}
