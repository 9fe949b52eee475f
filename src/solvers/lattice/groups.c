#include "src/solvers/lattice/groups.h"

#include "src/solvers/lattice/collector.h"
#include "src/solvers/lattice/run/transmitter_run.h"
#include "src/solvers/levels_storage.h"

#include <stdlib.h>

/* Groups are formed only if they would be busy for this share of the rounds. */
static const double least_busy_share = 0.75;

/* Each takes a row of receivers.csv, and 40 bytes on rank 0. */
static const double most_links = 1e9;

static bool groups_fit(const struct radio_plan *plan, const struct engine *engine, int groups)
{
    return engine_fits(engine, plan->demand.bytes * groups);
}

/*
 * Shots that run side by side exchange nothing, so as many do as fit. A user who names a split or a
 * mode is studying those, and gets one group. The ranks' nodes may differ, so they take the fewest.
 */
static int count_groups(const struct world *world, const struct radio_plan *plan,
                        const struct engine *engine)
{
    const int ranks = transport_ranks(engine->transport);
    if (engine->groups || engine->ranks[X] || engine->mode != SYNC_AUTO)
        return engine->groups ? engine->groups : 1;
    const double shots = (double)roles_of(world).shots;
    int groups = ranks;
    while (groups > 1 && (ranks % groups || !groups_fit(plan, engine, groups) ||
                          shots < least_busy_share * groups * ceil(shots / groups)))
        groups--;
    return (int)-transport_max(engine->transport, -groups);
}

bool campaign_check(const struct world *world, const struct radio_plan *plan,
                    const struct engine *engine, struct error *error)
{
    const struct site_roles roles = roles_of(world);
    const double links = (double)roles.shots * (double)roles.receiver_count;
    if (links > most_links)
        return fail_at(
            error, roles.senders->site->label.origin,
            "these sites have %.3g links between them, and a run may have %.3g; split the scene",
            links, most_links);
    if (engine->groups > 1 && !groups_fit(plan, engine, engine->groups))
        return fail_input(error, "--groups %d: that many grids at once do not fit in memory",
                          engine->groups);
    return true;
}

struct campaign {
    struct site_roles roles;
    struct radio_plan plan; /* with the layout of one group */
    struct gridded_scene gridded;
    struct engine *whole, part;
    int groups, group;
    struct collector collector;

    /* By shot, and the same on all ranks. A remark is the step at which it gave up settling. */
    struct checkpoint_progress *run_progress;
    bool *are_saved;
};

static struct short_text unit_of(size_t shot)
{
    struct short_text unit;
    snprintf(unit.text, sizeof unit.text, "run-%zu", shot + 1);
    return unit;
}

static struct checkpoint_progress fire(struct campaign *c, size_t number, size_t first_of_round,
                                       probe_result_list *levels, struct error *error)
{
    const struct site_roles *roles = &c->roles;
    const struct short_text unit = unit_of(number);
    const struct transmitter_run shot = {&c->plan,
                                         &c->gridded,
                                         &roles->senders[number],
                                         roles->receivers,
                                         roles->senders_per_run,
                                         roles->receiver_count,
                                         number,
                                         c->gridded.world->has_map && number < roles->mapped,
                                         number < roles->mapped,
                                         (double)first_of_round / (double)roles->shots,
                                         fmin(c->groups, (double)(roles->shots - first_of_round)) /
                                             (double)roles->shots,
                                         unit.text};
    struct run_result result;
    const bool ok = transmitter_run_execute(&shot, &c->part, &result, error);
    *levels = result.levels;
    if (number == 0)
        c->collector.results->views.frame_steps = result.frame_steps;
    return (struct checkpoint_progress){(uint64_t)result.steps, result.checksum, ok,
                                        result.steps_unsettled};
}

/* Each group takes one of the next shots that are not finished. Moves `next` past them. */
static bool run_round(struct campaign *c, size_t *next, struct error *error)
{
    size_t *numbers = allocate((size_t)c->groups, sizeof *numbers);
    int count = 0;
    for (; *next < c->roles.shots && count < c->groups; ++*next)
        if (!c->run_progress[*next].is_finished)
            numbers[count++] = *next;
    struct checkpoint_progress *news = allocate((size_t)c->groups, sizeof *news);
    probe_result_list levels = {0};
    if (c->group < count)
        news[c->group] = fire(c, numbers[c->group], numbers[0], &levels, error);
    if (transport_rank(c->part.transport) != 0)
        news[c->group] = (struct checkpoint_progress){0};
    const bool ok = transport_agree(c->whole->transport, error);
    transport_sum(c->whole->transport, (uint64_t *)news,
                  count * (int)(sizeof *news / sizeof(uint64_t)));
    for (int i = 0; i < count; i++)
        c->run_progress[numbers[i]] = news[i];
    collector_keep_field(&c->collector, &levels);

    /* Groups are runs of ranks, so the levels arrive shot by shot. */
    transport_gather(c->whole->transport, levels.items, levels.count, sizeof(struct probe_result),
                     collector_take, &c->collector);
    collector_finish_shot(&c->collector);
    free(levels.items);
    free(news);
    free(numbers);
    return ok;
}

/* A shot's results take the place of its field in the checkpoint. */
static bool save_finished(struct campaign *c, size_t end, struct error *error)
{
    struct checkpoints *checkpoints = c->whole->checkpoints;
    for (size_t shot = 0; shot < end && !error->kind; shot++) {
        struct run_range range = {c->collector.results, &c->plan.sampling, shot, 1};
        const struct checkpoint_callbacks callbacks = results_callbacks(&range);
        if (c->run_progress[shot].is_finished && !c->are_saved[shot])
            c->are_saved[shot] =
                checkpoint_write(checkpoints, c->whole->transport, unit_of(shot).text,
                                 c->run_progress[shot], &callbacks, error);
    }
    return !error->kind;
}

static bool load_finished(struct campaign *c, struct error *error)
{
    const struct checkpoints *checkpoints = c->whole->checkpoints;
    for (size_t shot = 0; shot < c->roles.shots; shot++) {
        struct run_range range = {c->collector.results, &c->plan.sampling, shot, 1};
        const struct checkpoint_callbacks callbacks = results_callbacks(&range);
        const struct checkpoint_progress *progress = &c->run_progress[shot];
        if (!checkpoint_find(checkpoints, unit_of(shot).text, &c->run_progress[shot], error) ||
            !progress->is_finished)
            continue;
        c->are_saved[shot] = checkpoint_read(checkpoints, c->whole->transport, unit_of(shot).text,
                                             &callbacks, error);
        c->whole->totals.steps += progress->steps;
        c->whole->totals.resumed_steps += progress->steps;
    }
    return transport_agree(c->whole->transport, error);
}

static bool run_rounds(struct campaign *c, struct error *error)
{
    const struct checkpoints *checkpoints = c->whole->checkpoints;
    for (size_t next = 0; next < c->roles.shots && !error->kind;) {
        if (run_round(c, &next, error) && next < c->roles.shots &&
            checkpoints_agree(checkpoints, c->whole->transport) == REQUEST_STOP)
            checkpoints_stop(checkpoints, error);
        struct error failure = {0};
        if ((error->kind == ERROR_STOPPED ||
             (checkpoints && !isinf(checkpoints->every_s) && !error->kind)) &&
            !save_finished(c, next, &failure))
            *error = failure;
    }
    return !error->kind;
}

static void share_news(struct campaign *c, struct notes *notes)
{
    struct engine *whole = c->whole;
    struct warning_group unsettled = {0};
    for (size_t i = 0; i < c->roles.shots; i++) {
        engine_hash(whole, c->run_progress[i].checksum);
        if (c->run_progress[i].extra)
            warning_group_add(&unsettled, "that of '%.60s', after %d steps",
                              c->roles.senders[i].site->label.name, (int)c->run_progress[i].extra);
    }
    note_warning_group(
        notes, &unsettled, NULL,
        "run(s) ended while levels were still rising, so the losses are too high (is a site "
        "shut in by walls that absorb nothing?)");
    engine_gather_totals(whole, &c->part.totals, transport_rank(c->part.transport) == 0);
    whole->totals.first_step_s = c->part.totals.first_step_s;
    whole->totals.step_seconds = transport_max(whole->transport, c->part.totals.step_seconds);
    whole->progress = c->part.progress;
}

bool campaign_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                  struct levels *results, struct notes *notes, struct error *error)
{
    struct campaign c = {roles_of(world), *plan, .whole = engine, .part = *engine,
                         .groups = count_groups(world, plan, engine)};
    const int ranks = transport_ranks(engine->transport);
    c.group = transport_rank(engine->transport) / (ranks / c.groups);
    if (c.groups > 1) {
        note_fact(notes, "Side by side", "%d groups of %d rank(s), each with a run of its own",
                  c.groups, ranks / c.groups);
        c.part.transport = transport_split(engine->transport, c.group);
        c.part.mode =
            c.groups == ranks && engine->mode == SYNC_AUTO ? SYNC_CONSERVATIVE : engine->mode;
        radio_plan_grid(&c.plan, world, &c.part, plan->grid.cell_m[X]);
    }
    c.run_progress = allocate(c.roles.shots, sizeof *c.run_progress);
    c.are_saved = allocate(c.roles.shots, sizeof *c.are_saved);
    gridded_init(&c.gridded, world, &plan->grid);
    collector_open(&c.collector, results, plan);

    const bool ok = load_finished(&c, error) && run_rounds(&c, error);
    collector_close(&c.collector);
    share_news(&c, notes);
    if (c.groups > 1)
        transport_close(c.part.transport);
    gridded_free(&c.gridded);
    free(c.run_progress);
    free(c.are_saved);
    return ok;
}
