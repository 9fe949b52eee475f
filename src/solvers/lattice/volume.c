/*
 * The ranks are split into groups of consecutive ranks, each with an engine of its own. In a round,
 * each group makes one transmitter run, and then all send their probes' results to rank 0.
 */
#include "src/solvers/lattice/lattice.h"

#include "src/solvers/lattice/collector.h"
#include "src/solvers/lattice/run/transmitter_run.h"

#include <stdlib.h>

/* Groups are formed only if they would be busy for this share of the rounds. */
static const double min_busy_share = 0.75;

struct volume {
    struct gridded_scene gridded;
    struct engine engine; /* of this rank's group */
    int group;
    struct collector collector;
};

/*
 * Runs side by side exchange nothing, so as many run at once as fit in memory. A user who names a
 * split or a mode is studying those, and gets one group. The ranks' nodes may differ, so all take
 * the smallest count.
 */
static int count_groups(const struct plan *plan, const struct engine *engine)
{
    const int ranks = transport_ranks(engine->transport);
    if (engine->groups || engine->ranks[X] || engine->mode != SYNC_AUTO)
        return engine->groups ? engine->groups : 1;
    const double runs = (double)plan->roles.runs;
    int groups = ranks;
    while (groups > 1 &&
           (ranks % groups || !engine_fits(engine, plan->estimate.demand.bytes * groups) ||
            runs < min_busy_share * groups * ceil(runs / groups)))
        groups--;
    return (int)-transport_max(engine->transport, -groups);
}

static void open_volume(struct session *session)
{
    const struct engine *whole = session->engine;
    const struct grid_plan *grid_plan = session->plan->details;
    const int ranks = transport_ranks(whole->transport),
              groups = count_groups(session->plan, whole);
    struct volume *volume = session->state = allocate(1, sizeof *volume);
    session->concurrency = groups;
    volume->engine = *whole;
    volume->group = transport_rank(whole->transport) / (ranks / groups);
    if (groups > 1) {
        note_fact(session->notes, "Side by side",
                  "%d groups of %d rank(s), each with a run of its own", groups, ranks / groups);
        volume->engine.transport = transport_split(whole->transport, volume->group);
        if (groups == ranks && whole->mode == SYNC_AUTO)
            volume->engine.mode = SYNC_CONSERVATIVE;
    }
    gridded_init(&volume->gridded, session->plan->world, &grid_plan->grid);
    collector_open(&volume->collector, session->levels, &grid_plan->grid);
}

static void next_batch(struct session *session, struct batch *batch)
{
    (void)session;
    batch->count = 1;
    snprintf(batch->name, sizeof batch->name, "run-%zu", batch->first + 1);
}

/* The `extra` of the progress is the step at which the run gave up waiting to settle, or 0. */
static struct checkpoint_progress run_one(struct session *session, size_t number,
                                          size_t first_of_round, probe_result_list *probe_results,
                                          struct error *error)
{
    struct volume *volume = session->state;
    const struct site_roles *roles = &session->plan->roles;
    const double runs = (double)roles->runs;
    const struct transmitter_run run = {
        .plan = session->plan->details,
        .gridded = &volume->gridded,
        .senders = &roles->senders[number],
        .receivers = roles->receivers,
        .sender_count = roles->senders_per_run,
        .receiver_count = roles->receiver_count,
        .number = number,
        .has_map = session->plan->world->has_map && number < roles->mapped,
        .views = number < roles->mapped ? &session->plan->views : NULL,
        .done_before = (double)first_of_round / runs,
        .share = fmin(session->concurrency, runs - (double)first_of_round) / runs,
        .unit = session->batches.items[number].name};
    struct run_result result;
    const bool ok = transmitter_run_execute(&run, &volume->engine, &result, error);
    *probe_results = result.probe_results;
    if (number == 0)
        session->levels->views.frame_steps = result.frame_steps;
    return (struct checkpoint_progress){(uint64_t)result.steps, result.checksum, ok,
                                        result.steps_unsettled};
}

static bool run_round(struct session *session, const size_t *batches, int count,
                      struct error *error)
{
    struct volume *volume = session->state;
    struct transport *transport = session->engine->transport;
    struct checkpoint_progress *progress = allocate((size_t)session->concurrency, sizeof *progress);
    probe_result_list results = {0};
    if (volume->group < count)
        progress[volume->group] =
            run_one(session, batches[volume->group], batches[0], &results, error);

    /* Only the first rank of each group adds to the sum, which thus gives all ranks all of it. */
    if (transport_rank(volume->engine.transport) != 0)
        progress[volume->group] = (struct checkpoint_progress){0};
    const bool ok = transport_agree(transport, error);
    transport_sum(transport, (uint64_t *)progress,
                  count * (int)(sizeof *progress / sizeof(uint64_t)));
    for (int i = 0; i < count; i++)
        session->batches.items[batches[i]].progress = progress[i];

    collector_keep_field(&volume->collector, &results);
    /* Groups are consecutive ranks, so the results arrive run by run. */
    transport_gather(transport, results.items, results.count, sizeof *results.items, collector_take,
                     &volume->collector);
    collector_finish_run(&volume->collector);
    for (int i = 0; ok && i < count; i++)
        if (!volume->collector.has_results[batches[i]])
            levels_fill_run(session->levels, batches[i]);
    free(results.items);
    free(progress);
    return ok;
}

static void close_volume(struct session *session)
{
    struct volume *volume = session->state;
    struct engine *whole = session->engine;
    const struct engine *part = &volume->engine;
    struct warning_group unsettled = {0};
    for (size_t i = 0; i < session->batches.count; i++) {
        const struct checkpoint_progress *progress = &session->batches.items[i].progress;
        engine_hash(whole, progress->checksum);
        if (progress->extra)
            warning_group_add(&unsettled, "that of '%.60s', after %d steps",
                              session->plan->roles.senders[i].site->label.name,
                              (int)progress->extra);
    }
    note_warning_group(session->notes, &unsettled, NULL,
                       "run(s) ended while levels were still rising, so the losses are too high "
                       "(is a site shut in by walls that absorb nothing?)");
    engine_gather_totals(whole, &part->totals, transport_rank(part->transport) == 0);
    whole->totals.first_step_s = part->totals.first_step_s;
    whole->totals.step_seconds = transport_max(whole->transport, part->totals.step_seconds);
    whole->progress = part->progress;

    if (session->concurrency > 1)
        transport_close(part->transport);
    collector_close(&volume->collector);
    gridded_free(&volume->gridded);
    free(volume);
}

const struct runner volume_runner = {open_volume, next_batch, run_round, close_volume};
