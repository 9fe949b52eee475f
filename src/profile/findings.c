#include "src/profile/findings.h"

#include "perf/profile/bandwidth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void take_threads(void *context, const void *items, size_t count)
{
    struct findings *findings = context;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(&findings->threads, ((const struct thread_profile *)items)[i]);
}

static void take_intervals(void *context, const void *items, size_t count)
{
    struct findings *findings = context;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(&findings->trace, ((const struct interval *)items)[i]);
}

static void gather(struct findings *findings, const struct engine *engine)
{
    struct findings own = {0};
    for (int thread = 0; thread < engine->team->threads; thread++) {
        const struct stopwatch *watch = profile_watch(engine->profile, thread);
        take_threads(&own, &watch->result, 1);
        take_intervals(&own, watch->trace.items, watch->trace.count);
    }
    transport_gather(engine->transport, own.threads.items, own.threads.count,
                     sizeof *own.threads.items, take_threads, findings);
    if (findings->has_trace)
        transport_gather(engine->transport, own.trace.items, own.trace.count,
                         sizeof *own.trace.items, take_intervals, findings);
    findings_free(&own);
}

static void meet(void *transport)
{
    transport_barrier(transport);
}

/* A simulated machine has no memory to measure, and events have no rate that follows from it. */
static double measure_bandwidth(const struct engine *engine)
{
    if (transport_is_simulated() || engine->runs_events)
        return NAN;
    struct transport *transport = engine->transport;
    const double own =
        bandwidth_measure(engine->team, transport_ranks_on_node(transport), meet, transport);
    uint64_t sums[] = {(uint64_t)own, own == 0};
    transport_sum(transport, sums, 2);
    return sums[1] ? NAN : (double)sums[0];
}

/* Ranks are compared by their mean thread, since their numbers of threads may differ. */
static void find_imbalances(struct findings *findings)
{
    double busiest_rank_s = 0, ranks_s = 0, busiest_threads_s = 0, ranks = 0;
    const struct thread_profile *thread = findings->threads.items;
    for (const struct thread_profile *end = thread + findings->threads.count; thread < end;
         ranks++) {
        double sum_s = 0, most_s = 0, count = 0;
        for (const int rank = thread->rank; thread < end && thread->rank == rank;
             thread++, count++) {
            sum_s += thread->phase_s[PHASE_COMPUTE];
            most_s = fmax(most_s, thread->phase_s[PHASE_COMPUTE]);
        }
        busiest_rank_s = fmax(busiest_rank_s, sum_s / count);
        ranks_s += sum_s / count;
        busiest_threads_s += most_s;
    }
    findings->rank_imbalance = busiest_rank_s * ranks / ranks_s;
    findings->thread_imbalance = busiest_threads_s / ranks_s;
}

static void sum_up(struct findings *findings)
{
    double total_s = 0, lag = 0, samples = 0;
    findings->most_lag_steps = NAN;
    for (size_t i = 0; i < findings->threads.count; i++) {
        const struct thread_profile *thread = &findings->threads.items[i];
        for (int phase = 0; phase < PHASES; phase++) {
            findings->shares[phase] += thread->phase_s[phase];
            total_s += thread->phase_s[phase];
        }
        lag += thread->lag_sum;
        samples += thread->lag_samples;
        if (thread->lag_samples > 0)
            findings->most_lag_steps = fmax(findings->most_lag_steps, thread->lag_most);
    }
    for (int phase = 0; phase < PHASES; phase++)
        findings->shares[phase] /= total_s;
    findings->mean_lag_steps = lag / samples;

    const struct engine_totals *totals = &findings->engine->totals;
    const double kept = (double)totals->counts[COUNT_UPDATES];
    findings->rollback_efficiency = kept / (kept + (double)totals->counts[COUNT_UPDATES_REVERSED]);
    findings->updates_per_s = kept / totals->step_seconds;
    findings->plain_updates_per_s = findings->bandwidth_bytes_per_s / BYTES_A_PLAIN_UPDATE;
}

void findings_gather(struct findings *findings, const struct engine *engine, struct notes *notes)
{
    *findings =
        (struct findings){engine, .has_trace = engine->profile->watches->most_intervals > 0};
    gather(findings, engine);
    findings->bandwidth_bytes_per_s = measure_bandwidth(engine);
    if (transport_rank(engine->transport) != 0)
        return;
    sum_up(findings);
    find_imbalances(findings);
    findings_advise(findings);

    size_t cut = 0;
    for (size_t i = 0; i < findings->threads.count; i++)
        cut += findings->threads.items[i].trace_is_cut;
    if (cut)
        note_warning(
            notes,
            "the timelines of %zu thread(s) grew too long and end early; trace a shorter run", cut);
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; i < findings->advice.count; i++)
        free(findings->advice.items[i]);
    free(findings->advice.items);
    free(findings->threads.items);
    free(findings->trace.items);
}

bool findings_row(const struct findings *findings, size_t most, size_t index,
                  struct findings_row *row)
{
    const size_t count = findings->threads.count, team = (size_t)findings->engine->team->threads;
    const size_t each = count <= most ? 1 : ((count + most - 1) / most + team - 1) / team * team;
    const size_t first = index * each, end = first + each < count ? first + each : count;
    if (first >= count)
        return false;
    *row = (struct findings_row){0};
    double lag = 0, samples = 0;
    const struct thread_profile *threads = findings->threads.items;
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

const char *findings_missing(const struct findings *findings, int counter)
{
    for (size_t i = 0; i < findings->threads.count; i++)
        if (findings->threads.items[i].missing[counter][0])
            return findings->threads.items[i].missing[counter];
    return NULL;
}

/* The runtime's own events are the whole rank's, so one thread of each rank speaks for it. */
double findings_count(const struct findings *findings, int counter, enum phase phase)
{
    const bool per_rank =
        strncmp(findings->engine->profile->counters.names[counter], "sde:::", 6) == 0;
    double sum = 0;
    for (size_t i = 0; i < findings->threads.count; i++)
        if (!per_rank || findings->threads.items[i].thread == 0)
            sum += (double)findings->threads.items[i].counts[phase][counter];
    return sum;
}
