/*
 * A lap reads the timer and the counters, and charges the differences to the current phase. With a
 * timeline it also appends an interval, or extends the last one if the phase is the same.
 */
#include "perf/profile/stopwatch.h"

#include "base/clock.h"

#include <assert.h>
#include <math.h>
#include <string.h>

const char *const phase_names[PHASES] = {"compute", "communication", "synchronization", "rollback",
                                         "other"};

void stopwatch_resume(struct stopwatch *watch, enum phase phase)
{
    assert(!watch->is_running);
    reader_read(&watch->reader, watch->counters, watch->last_counts);
    watch->resumed_s = clock_seconds();
    watch->last_ns = counters_nanoseconds();
    if (watch->result.wall_s == 0)
        watch->origin_ns = watch->last_ns;
    watch->phase = phase;
    watch->is_running = true;
}

void stopwatch_pause(struct stopwatch *watch)
{
    assert(watch->is_running);
    stopwatch_lap(watch);
    watch->result.wall_s += clock_seconds() - watch->resumed_s;
    watch->is_running = false;
}

static void extend_timeline(struct stopwatch *watch, int64_t now_ns)
{
    const struct interval interval = {watch->result.rank, watch->result.thread, watch->phase,
                                      1e-9 * (double)(watch->last_ns - watch->origin_ns),
                                      1e-9 * (double)(now_ns - watch->origin_ns)};
    struct interval *last = watch->trace.count ? &watch->trace.items[watch->trace.count - 1] : NULL;
    if (last && last->phase == interval.phase && last->to_s == interval.from_s) {
        last->to_s = interval.to_s;
        return;
    }
    struct interval *items =
        watch->trace.count < watch->max_intervals ? LIST_WITH_ROOM(&watch->trace) : NULL;
    if (!items) {
        watch->result.trace_is_truncated = true;
        return;
    }
    watch->trace.items = items;
    items[watch->trace.count++] = interval;
}

void stopwatch_lap(struct stopwatch *watch)
{
    int64_t counts[MAX_COUNTERS] = {0};
    reader_read(&watch->reader, watch->counters, counts);
    for (int i = 0; i < watch->counters->count; i++)
        watch->result.counts[watch->phase][i] += counts[i] - watch->last_counts[i];
    memcpy(watch->last_counts, counts, sizeof counts);

    const int64_t now_ns = counters_nanoseconds();
    watch->result.phase_s[watch->phase] += 1e-9 * (double)(now_ns - watch->last_ns);
    if (watch->max_intervals && !watch->result.trace_is_truncated)
        extend_timeline(watch, now_ns);
    watch->last_ns = now_ns;
}

void stopwatch_note_lag(struct stopwatch *watch, double lag)
{
    if (!watch)
        return;
    watch->result.lag_sum += lag;
    watch->result.lag_samples++;
    watch->result.lag_max = fmax(watch->result.lag_max, lag);
}
