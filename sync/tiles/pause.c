/*
 * The status reductions follow each other, so all ranks see the same results in the same order. A
 * rank that has finished the segment joins each at once, and the segment is over when all have. No
 * tile passes `limit`, which keeps back the steps that a reduction under way may still forbid.
 */
#include "sync/tiles/pause.h"

#include "base/clock.h"
#include "base/numbers.h"

#include <sched.h>

static const double status_interval_s = 0.05;

static void set_limit(struct scheduler *s, int step)
{
    const int limit = min_int(step, s->load_check.step);
    if (atomic_exchange_explicit(&s->segment.limit, limit, memory_order_release) < limit)
        patches_notify_all(&s->patches);
}

void pause_begin_segment(struct scheduler *s, int until)
{
    struct segment *segment = &s->segment;
    segment->until = segment->allowed = until;
    segment->phase = SEGMENT_RUNNING;
    segment->is_shortened = false;
    segment->next_status_s = clock_seconds() + status_interval_s;
    atomic_store_explicit(&segment->is_over, false, memory_order_relaxed);
    set_limit(s, until);
    patches_notify_all(&s->patches);
}

bool pause_is_wanted(const struct scheduler *s)
{
    return atomic_load_explicit(&s->block.out_of_memory, memory_order_relaxed) ||
           boundary_has_changed_after(&s->boundary, s->deepens_after) ||
           (s->options.wants_pause && s->options.wants_pause(s->options.context));
}

bool pause_has_reached(const struct scheduler *s, int level)
{
    for (int i = 0; i < s->patches.count; i++)
        if (atomic_load_explicit(&s->patches.items[i].next_level, memory_order_acquire) <= level)
            return false;
    return true;
}

/*
 * Returns whether the patches have reached the level for good, and this rank owes no peer a GVT
 * that shows it. GVT is read first: if it is beyond all that speculated, the rollbacks came before
 * it.
 */
static bool has_committed(const struct scheduler *s, int level)
{
    const int gvt = boundary_gvt(&s->boundary);
    return pause_has_reached(s, level) &&
           (!s->boundary.gvt || gvt > min_int(level, boundary_gvt_wanted(&s->boundary)));
}

static int segment_end(const struct scheduler *s)
{
    return min_int(s->segment.until, s->load_check.is_uneven ? s->load_check.step : STEP_NEVER);
}

static bool has_finished(const struct scheduler *s)
{
    const int end = segment_end(s);
    return s->gvt.phase == GVT_IDLE && !load_check_is_open(&s->load_check, end) &&
           has_committed(s, end);
}

/* Stops the tiles, and returns the start of the first epoch that none of them has entered. */
static int freeze(struct scheduler *s)
{
    atomic_store_explicit(&s->segment.limit, 0, memory_order_relaxed);
    int latest = s->step + 1;
    for (int i = 0; i < s->patches.count; i++) {
        struct patch *patch = &s->patches.items[i];
        while (!patch_try_lock(patch))
            sched_yield();
        latest = max_int(latest, patch->latest_level);
        patch_unlock(patch);
    }
    return min_int(round_up(latest, EPOCH_STEPS), s->segment.until);
}

static void start_reduction(struct segment *segment, enum segment_phase phase, struct tally tally)
{
    segment->phase = phase;
    segment->butterfly.tally = tally;
    butterfly_start(&segment->butterfly);
}

/* A status counts the ranks that have not finished, and its mark says that one wants a pause. */
static void offer_status(struct scheduler *s)
{
    struct segment *segment = &s->segment;
    const bool finished = has_finished(s), wanted = !segment->is_shortened && pause_is_wanted(s);
    if (finished || wanted || clock_seconds() >= segment->next_status_s)
        start_reduction(segment, SEGMENT_REPORTING,
                        (struct tally){.count = !finished, .mark = wanted});
}

static void end_reduction(struct scheduler *s)
{
    struct segment *segment = &s->segment;
    const struct tally result = segment->butterfly.tally;
    segment->next_status_s = clock_seconds() + status_interval_s;
    if (segment->phase == SEGMENT_SHORTENING) {
        segment->until = segment->allowed = (int)result.mark;
        segment->is_shortened = true;
        segment->phase = SEGMENT_RUNNING;
    } else if (result.count == 0) {
        segment->phase = SEGMENT_FINISHED;
    } else if (result.mark) {
        segment->allowed = freeze(s);
        start_reduction(segment, SEGMENT_SHORTENING, (struct tally){.mark = segment->allowed});
    } else {
        segment->phase = SEGMENT_RUNNING;
    }
}

void pause_poll(struct scheduler *s)
{
    struct segment *segment = &s->segment;
    struct load_check *check = &s->load_check;
    if (load_check_is_open(check, segment->until) &&
        (check->is_reducing || has_committed(s, check->sample_step + 1)))
        load_check_poll(check, &s->block);

    if (segment->phase == SEGMENT_RUNNING)
        offer_status(s);
    while ((segment->phase == SEGMENT_REPORTING || segment->phase == SEGMENT_SHORTENING) &&
           butterfly_poll(&segment->butterfly))
        end_reduction(s);
    set_limit(s, segment->allowed);

    /* A rank that has finished may still be in the last stage of another's GVT round. */
    if (segment->phase == SEGMENT_FINISHED && s->gvt.phase == GVT_IDLE) {
        segment->until = segment_end(s);
        atomic_store_explicit(&segment->is_over, true, memory_order_relaxed);
    }
}
