/*
 * The stopwatch and the measurement of bandwidth, against the test's own clock. Times are compared
 * with intervals that enclose them, so a slow machine cannot fail these tests.
 */
#include "base/clock.h"
#include "numa/machine.h"
#include "perf/profile/bandwidth.h"
#include "perf/profile/profile.h"

#include <criterion/criterion.h>
#include <math.h>
#include <unistd.h>

static struct team *make_team(int threads)
{
    return team_create(&(struct topology){.cpu_count = 1}, (struct sharing){0, 1}, threads);
}

Test(stopwatch, it_adds_up_its_laps_leaves_out_pauses_and_cuts_a_long_trace)
{
    struct team *team = make_team(1);
    struct error error = {0};
    struct profile *profile =
        profile_create(team, &(struct profile_options){NULL, 5, .rank = 3}, &error);
    cr_assert_not_null(profile, "%s", error.message);
    struct stopwatch *watch = profile_watch(profile, 0);
    double running_s = 0;
    for (int round = 0; round < 2; round++) {
        const double started_s = clock_seconds();
        profile_resume(profile);
        stopwatch_enter(watch, PHASE_ROLLBACK);
        usleep(5000);
        profile_pause(profile);
        running_s += clock_seconds() - started_s;
        usleep(20000);
    }
    const struct thread_profile *result = &watch->result;
    cr_expect(result->phase_s[PHASE_ROLLBACK] >= 0.0099 &&
              result->phase_s[PHASE_ROLLBACK] <= 1.01 * running_s);
    cr_expect(result->wall_s >= 0.0099 && result->wall_s <= running_s && result->rank == 3);
    cr_assert(watch->trace.count == 5 && result->trace_is_truncated);
    const struct interval *trace = watch->trace.items;
    cr_expect(trace[0].from_s == 0 && trace[2].phase == PHASE_ROLLBACK);
    cr_expect(trace[2].to_s - trace[2].from_s >= 0.0049 &&
              trace[3].from_s - trace[2].to_s >= 0.0199);

    static const double lags[] = {2, 9, 4};
    for (int i = 0; i < 3; i++)
        stopwatch_note_lag(watch, lags[i]);
    cr_expect(result->lag_sum == 15 && result->lag_samples == 3 && result->lag_max == 9);
    profile_destroy(profile);
    team_destroy(team);
}

struct pass_times {
    int count;
    double started_s[8];
};

static void note_pass(void *context)
{
    struct pass_times *times = context;
    times->started_s[times->count++ % 8] = clock_seconds();
}

/* A rank's arrays are its share of three shared caches, or 16 MB a thread. A pass reads all and
 * writes half.
 */
Test(stopwatch, bandwidth_is_the_bytes_of_a_pass_over_its_time)
{
    enum { RANKS = 8, THREADS = 2 };
    struct team *team = make_team(THREADS);
    struct pass_times times = {0};
    const double rate = bandwidth_measure(team, RANKS, note_pass, &times);
    note_pass(&times);
    cr_assert_eq(times.count, 4);
    double shortest_s = INFINITY, longest_s = 0;
    for (int pass = 0; pass < 3; pass++) {
        shortest_s = fmin(shortest_s, times.started_s[pass + 1] - times.started_s[pass]);
        longest_s = fmax(longest_s, times.started_s[pass + 1] - times.started_s[pass]);
    }
    const double bytes =
        1.5 * fmax(3 * (double)machine_shared_cache_bytes() / RANKS, 16e6 * THREADS);
    cr_expect(rate >= bytes / longest_s && rate <= 1.3 * bytes / shortest_s, "%g", rate);
    team_destroy(team);
}

Test(stopwatch, laps_of_one_phase_make_one_interval_and_the_intervals_add_up)
{
    struct counters counters = {0};
    struct team *team = make_team(1);
    struct profile *profile =
        profile_create(team, &(struct profile_options){.max_intervals = 9}, &(struct error){0});
    struct stopwatch watch = {.counters = &counters, .max_intervals = 9};
    stopwatch_resume(&watch, PHASE_COMPUTE);
    static const enum phase phases[] = {PHASE_COMPUTE, PHASE_ROLLBACK, PHASE_ROLLBACK,
                                        PHASE_ROLLBACK, PHASE_COMPUTE};
    for (int i = 0; i < 5; i++) {
        watch.phase = phases[i];
        usleep(100);
        stopwatch_lap(&watch);
    }
    cr_assert_eq(watch.trace.count, 3);
    const struct interval *trace = watch.trace.items;
    cr_expect(trace[1].from_s == trace[0].to_s && trace[2].from_s == trace[1].to_s);
    cr_expect_float_eq(trace[1].to_s - trace[1].from_s, watch.result.phase_s[PHASE_ROLLBACK], 1e-9);
    free(watch.trace.items);
    profile_destroy(profile);
    team_destroy(team);
}
