/* The engine that the options ask for, its shares of memory, and the totals of several runs. */
#include "numa/machine.h"
#include "src/runtime/engine/setup.h"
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

Test(engine, by_default_the_field_may_take_nine_tenths_of_memory_and_rollbacks_a_twentieth)
{
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); /* so that MPI starts no daemon */
    struct error error = {0};
    struct notes notes = {0};
    struct settings settings;
    struct flag_group flags = settings_flags(&settings);
    struct engine engine = {.transport = transport_open(&error)};
    cr_assert(engine_set_up(&engine, &settings, &notes, &error));
    const double bytes = (double)machine_memory_bytes(1);
    expect_near((double)engine.rollback_bytes, bytes / 20, 1);
    cr_expect(engine_fits(&engine, 0.89 * bytes) && !engine_fits(&engine, 0.91 * bytes));
    cr_expect(engine.balance == BALANCE_ON && engine.team->threads >= 1);

    static const char *const words[] = {"--grid=2x3x4",  "--rollback-memory=2MB",
                                        "--delay=3ms",   "--checkpoint-every=2min",
                                        "--balance=off", "--trace"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        flags_parse(&flags, 1, words[i], NULL, &error);
    cr_expect_arr_eq(settings.ranks, ((int[]){2, 3, 4}), sizeof settings.ranks);
    cr_expect(settings.rollback_bytes == 2e6 && settings.delay_s == 3e-3 &&
              settings.checkpoint_every_s == 120);
    cr_expect(settings.balance == BALANCE_OFF && settings.profiles && !error.kind);
    engine_tear_down(&engine);
    transport_close(engine.transport);
    notes_free(&notes);
}
