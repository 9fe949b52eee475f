/* The totals of several runs, and the lines that report them. */
#include "src/runtime/engine/engine.h"
#include "tests/support/program.h"

PROGRAM_SUITE(engine);

Test(engine, totals_add_the_work_and_keep_the_largest_grid_and_rollback_memory)
{
    struct engine engine = {.totals.step_seconds = 150};
    for (uint64_t run = 1; run <= 3; run++) {
        const uint64_t size = run == 2 ? 7 : run;
        const struct engine_totals part = {.cells = 100 * size,
                                           .steps = 10 * run,
                                           .resumed_steps = run,
                                           .counts = {[COUNT_UPDATES] = 1000 * run,
                                                      [COUNT_UPDATES_REVERSED] = 250 * run,
                                                      [COUNT_ROLLBACKS] = 3,
                                                      [COUNT_MIGRATIONS] = 4,
                                                      [COUNT_ROLLBACK_BYTES] = 1000 * size}};
        engine_totals_add(&engine.totals, &part);
    }
    cr_expect_eq(engine.totals.cells, 700);
    struct notes notes = {0};
    engine_note_totals(&engine, &notes);
    FILE *log = fopen("log", "w");
    notes_print(&notes, log, log);
    cr_assert_eq(fclose(log), 0);
    notes_free(&notes);
    expect_in_file("log", "54 steps and 6e+03 cell updates in 2.5 min, 40 a second");
    expect_in_file("log", "9, which reversed 25% as many updates and held up to 7 kB");
    expect_near(logged_number("Balancing", ""), 12, 0);
}
