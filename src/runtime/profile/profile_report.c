/*
 * Gathers every thread's measurements on rank 0 and reduces them there. A ratio with nothing behind
 * it is left as the NaN that 0 / 0 gives, which the writers take as not measured.
 */
#include "src/runtime/profile/profile_report.h"

#include "perf/profile/bandwidth.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void append_threads(void *context, const void *items, size_t count)
{
    struct profile_report *report = context;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(&report->threads, ((const struct thread_profile *)items)[i]);
}

static void append_intervals(void *context, const void *items, size_t count)
{
    struct profile_report *report = context;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(&report->trace, ((const struct interval *)items)[i]);
}

static void gather(struct profile_report *report, const struct engine *engine)
{
    struct profile_report own = {0};
    for (int thread = 0; thread < engine->team->threads; thread++) {
        const struct stopwatch *watch = profile_watch(engine->profile, thread);
        append_threads(&own, &watch->result, 1);
        append_intervals(&own, watch->trace.items, watch->trace.count);
    }
    transport_gather(engine->transport, own.threads.items, own.threads.count,
                     sizeof *own.threads.items, append_threads, report);
    if (report->has_trace)
        transport_gather(engine->transport, own.trace.items, own.trace.count,
                         sizeof *own.trace.items, append_intervals, report);
    profile_report_free(&own);
}

static void barrier(void *transport)
{
    transport_barrier(transport);
}

/*
 * Returns NaN under SimGrid, which has no memory to measure, and for events and the march, whose
 * rates do not follow from the bandwidth.
 */
static double measure_bandwidth(const struct engine *engine)
{
    if (transport_is_simulated() || engine->runs_events || engine->runs_march)
        return NAN;
    struct transport *transport = engine->transport;
    const double own =
        bandwidth_measure(engine->team, transport_ranks_on_node(transport), barrier, transport);
    uint64_t sums[] = {(uint64_t)own, own == 0};
    transport_sum(transport, sums, 2);
    return sums[1] ? NAN : (double)sums[0];
}

/* Ranks are compared by their mean thread, since their numbers of threads may differ. */
static void find_imbalances(struct profile_report *report)
{
    double busiest_rank_s = 0, ranks_s = 0, busiest_threads_s = 0, ranks = 0;
    const struct thread_profile *thread = report->threads.items;
    for (const struct thread_profile *end = thread + report->threads.count; thread < end; ranks++) {
        double sum_s = 0, max_s = 0, count = 0;
        for (const int rank = thread->rank; thread < end && thread->rank == rank;
             thread++, count++) {
            sum_s += thread->phase_s[PHASE_COMPUTE];
            max_s = fmax(max_s, thread->phase_s[PHASE_COMPUTE]);
        }
        busiest_rank_s = fmax(busiest_rank_s, sum_s / count);
        ranks_s += sum_s / count;
        busiest_threads_s += max_s;
    }
    report->rank_imbalance = busiest_rank_s * ranks / ranks_s;
    report->thread_imbalance = busiest_threads_s / ranks_s;
}

static void sum_up(struct profile_report *report)
{
    double total_s = 0, lag = 0, samples = 0;
    report->max_lag_steps = NAN;
    FOR_EACH (const struct thread_profile, thread, &report->threads) {
        for (int phase = 0; phase < PHASES; phase++) {
            report->shares[phase] += thread->phase_s[phase];
            total_s += thread->phase_s[phase];
        }
        lag += thread->lag_sum;
        samples += thread->lag_samples;
        if (thread->lag_samples > 0)
            report->max_lag_steps = fmax(report->max_lag_steps, thread->lag_max);
    }
    for (int phase = 0; phase < PHASES; phase++)
        report->shares[phase] /= total_s;
    report->mean_lag_steps = lag / samples;

    const struct engine_totals *totals = &report->engine->totals;
    const double kept = (double)totals->counts[COUNT_UPDATES];
    report->rollback_efficiency = kept / (kept + (double)totals->counts[COUNT_UPDATES_REVERSED]);
    report->updates_per_s = kept / totals->step_seconds;
    report->bandwidth_limit_updates_per_s = report->bandwidth_bytes_per_s / BYTES_PER_UPDATE;
}

void profile_report_gather(struct profile_report *report, const struct engine *engine,
                           struct notes *notes)
{
    assert(engine->profile);
    *report =
        (struct profile_report){engine, .has_trace = engine->profile->watches->max_intervals > 0};
    gather(report, engine);
    report->bandwidth_bytes_per_s = measure_bandwidth(engine);
    if (transport_rank(engine->transport) != 0)
        return;
    sum_up(report);
    find_imbalances(report);
    profile_report_advise(report);

    size_t truncated = 0;
    for (size_t i = 0; i < report->threads.count; i++)
        truncated += report->threads.items[i].trace_is_truncated;
    if (truncated)
        note_warning(
            notes,
            "the timelines of %zu thread(s) grew too long and end early; trace a shorter run",
            truncated);
}

void profile_report_free(struct profile_report *report)
{
    text_list_free(&report->advice);
    free(report->threads.items);
    free(report->trace.items);
}

bool profile_report_row(const struct profile_report *report, size_t max_rows, size_t index,
                        struct profile_report_row *row)
{
    assert(max_rows > 0);
    const size_t count = report->threads.count, team = (size_t)report->engine->team->threads;
    const size_t each =
        count <= max_rows ? 1 : ((count + max_rows - 1) / max_rows + team - 1) / team * team;
    const size_t first = index * each, end = first + each < count ? first + each : count;
    if (first >= count)
        return false;
    *row = (struct profile_report_row){0};
    double lag = 0, samples = 0;
    const struct thread_profile *threads = report->threads.items;
    for (size_t i = first; i < end; i++) {
        row->wall_s += threads[i].wall_s / (double)(end - first);
        for (int phase = 0; phase < PHASES; phase++)
            row->phase_s[phase] += threads[i].phase_s[phase] / (double)(end - first);
        lag += threads[i].lag_sum;
        samples += threads[i].lag_samples;
    }
    row->mean_lag_steps = lag / samples;

    const int rank = threads[first].rank, last = threads[end - 1].rank;
    if (each == 1)
        snprintf(row->label, sizeof row->label, "rank %d thread %d", rank, threads[first].thread);
    else
        snprintf(row->label, sizeof row->label, rank == last ? "rank %d" : "ranks %d to %d", rank,
                 last);
    return true;
}

const char *profile_report_missing(const struct profile_report *report, int counter)
{
    for (size_t i = 0; i < report->threads.count; i++)
        if (report->threads.items[i].missing[counter][0])
            return report->threads.items[i].missing[counter];
    return NULL;
}

/* The runtime's own events count for the whole rank, so only thread 0 of each rank is summed. */
double profile_report_count(const struct profile_report *report, int counter, enum phase phase)
{
    assert(counter < report->engine->profile->counters.count && phase < PHASES);
    const bool per_rank =
        strncmp(report->engine->profile->counters.names[counter], "sde:::", 6) == 0;
    double sum = 0;
    for (size_t i = 0; i < report->threads.count; i++)
        if (!per_rank || report->threads.items[i].thread == 0)
            sum += (double)report->threads.items[i].counts[phase][counter];
    return sum;
}
