/* The peak memory of event models whose states or output are large. */
#include "base/numbers.h"
#include "tests/support/models.h"

PROGRAM_SUITE(memory);

/* Over the runs, each method of rollback meets each kind of model, and several layouts. The peak is
 * the sum of all ranks. */
Test(memory, four_large_states_stay_within_the_budget)
{
    static const char *const methods[] = {"copy", "periodic", "incremental",
                                          "incremental --saves 1", "reverse"},
                             *const kinds[] = {"--lookahead 0", "--lookahead 0.5",
                                               "--lookahead 0 --ties 1"};
    static const int threads[] = {2, 4, 8, 16, 1, 2, 16};
    for (size_t kind = 0, run = 0; kind < COUNT_OF(kinds); kind++) {
        const char *model =
            text("--processes 4 --state 8e6 --end 4 --memory 100MB %s", kinds[kind]);
        run_reference("odd_ring", model);
        for (size_t i = 0; i < COUNT_OF(methods); i++, run++) {
            const int ranks = run == 0 || run == 11 ? 2 : 0;
            const char *options = text("%s --sync optimistic --rollback %s --threads %d", model,
                                       methods[i], threads[run % COUNT_OF(threads)]);
            expect_same_run(ranks, "odd_ring", options);
            cr_expect_lt(summary_number("peak_memory_bytes"), 100e6 * max_int(ranks, 1), "%s",
                         options);
        }
    }
}

/*
 * Each run writes 100 MB. In the first two one worker could run far ahead of the other, with and
 * without speculation, and in the rest all events have one time.
 */
Test(memory, output_does_not_pile_up)
{
    static const char *const runs[] = {
        "--lookahead -1 --crowd 15 --end 340 --line 10000 --threads 2",
        "--lookahead 0 --end 28 --line 2.5e5 --threads 2",
        "--ties 1 --processes 10000 --end 1.5 --line 10000 --threads 1",
        "--ties 1 --processes 10000 --end 1.5 --line 10000 --threads 2",
    };
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        run_model(0, "odd_ring", runs[i]);
        cr_expect_lt(summary_number("peak_memory_bytes"), 100e6, "%s", runs[i]);
        cr_assert_eq(shell("wc -c <out/ring.txt && rm -r out"), 0);
        cr_expect_gt(strtod(read_file("log"), NULL), 95e6);
    }
}
