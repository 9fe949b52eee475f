#include "src/radio/campaign.h"

#include "src/radio/results/intake.h"
#include "src/radio/results/storage.h"
#include "src/radio/shot/shot.h"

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
    const double shots = (double)roster_of(world).shots;
    int groups = ranks;
    while (groups > 1 && (ranks % groups || !groups_fit(plan, engine, groups) ||
                          shots < least_busy_share * groups * ceil(shots / groups)))
        groups--;
    return (int)-transport_max(engine->transport, -groups);
}

bool campaign_check(const struct world *world, const struct radio_plan *plan,
                    const struct engine *engine, struct error *error)
{
    const struct roster roster = roster_of(world);
    const double links = (double)roster.shots * (double)roster.listener_count;
    if (links > most_links)
        return fail_at(
            error, roster.senders->site->label.origin,
            "these sites have %.3g links between them, and a run may have %.3g; split the scene",
            links, most_links);
    if (engine->groups > 1 && !groups_fit(plan, engine, engine->groups))
        return fail_input(error, "--groups %d: that many grids at once do not fit in memory",
                          engine->groups);
    return true;
}

struct campaign {
    struct roster roster;
    struct radio_plan plan; /* with the layout of one group */
    struct landscape landscape;
    struct engine *whole, part;
    int groups, group;
    struct intake intake;

    /* By shot, and the same on all ranks. A remark is the step at which it gave up settling. */
    struct standing *standings;
    bool *are_saved;
};

static struct phrase unit_of(size_t shot)
{
    struct phrase unit;
    snprintf(unit.text, sizeof unit.text, "run-%zu", shot + 1);
    return unit;
}

static struct standing fire(struct campaign *c, size_t number, size_t first_of_round,
                            level_list *levels, struct error *error)
{
    const struct roster *roster = &c->roster;
    const struct phrase unit = unit_of(number);
    const struct shot shot = {&c->plan,
                              &c->landscape,
                              &roster->senders[number],
                              roster->listeners,
                              roster->senders_a_shot,
                              roster->listener_count,
                              number,
                              c->landscape.world->has_map && number < roster->mapped,
                              number < roster->mapped,
                              (double)first_of_round / (double)roster->shots,
                              fmin(c->groups, (double)(roster->shots - first_of_round)) /
                                  (double)roster->shots,
                              unit.text};
    struct shot_result result;
    const bool ok = shot_fire(&shot, &c->part, &result, error);
    *levels = result.levels;
    if (number == 0)
        c->intake.results->views.frame_steps = result.frame_steps;
    return (struct standing){(uint64_t)result.steps, result.checksum, ok, result.steps_unsettled};
}

/* Each group takes one of the next shots that are not finished. Moves `next` past them. */
static bool run_round(struct campaign *c, size_t *next, struct error *error)
{
    size_t *numbers = allocate((size_t)c->groups, sizeof *numbers);
    int count = 0;
    for (; *next < c->roster.shots && count < c->groups; ++*next)
        if (!c->standings[*next].is_finished)
            numbers[count++] = *next;
    struct standing *news = allocate((size_t)c->groups, sizeof *news);
    level_list levels = {0};
    if (c->group < count)
        news[c->group] = fire(c, numbers[c->group], numbers[0], &levels, error);
    if (transport_rank(c->part.transport) != 0)
        news[c->group] = (struct standing){0};
    const bool ok = transport_agree(c->whole->transport, error);
    transport_sum(c->whole->transport, (uint64_t *)news,
                  count * (int)(sizeof *news / sizeof(uint64_t)));
    for (int i = 0; i < count; i++)
        c->standings[numbers[i]] = news[i];
    intake_keep_field(&c->intake, &levels);

    /* Groups are runs of ranks, so the levels arrive shot by shot. */
    transport_gather(c->whole->transport, levels.items, levels.count, sizeof(struct level),
                     intake_take, &c->intake);
    intake_finish_shot(&c->intake);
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
        struct shot_range range = {c->intake.results, &c->plan.sampling, shot, 1};
        const struct keeper keeper = results_keeper(&range);
        if (c->standings[shot].is_finished && !c->are_saved[shot])
            c->are_saved[shot] =
                checkpoint_write(checkpoints, c->whole->transport, unit_of(shot).text,
                                 c->standings[shot], &keeper, error);
    }
    return !error->kind;
}

static bool load_finished(struct campaign *c, struct error *error)
{
    const struct checkpoints *checkpoints = c->whole->checkpoints;
    for (size_t shot = 0; shot < c->roster.shots; shot++) {
        struct shot_range range = {c->intake.results, &c->plan.sampling, shot, 1};
        const struct keeper keeper = results_keeper(&range);
        const struct standing *standing = &c->standings[shot];
        if (!checkpoint_find(checkpoints, unit_of(shot).text, &c->standings[shot], error) ||
            !standing->is_finished)
            continue;
        c->are_saved[shot] =
            checkpoint_read(checkpoints, c->whole->transport, unit_of(shot).text, &keeper, error);
        c->whole->totals.steps += standing->steps;
        c->whole->totals.resumed_steps += standing->steps;
    }
    return transport_agree(c->whole->transport, error);
}

static bool run_rounds(struct campaign *c, struct error *error)
{
    const struct checkpoints *checkpoints = c->whole->checkpoints;
    for (size_t next = 0; next < c->roster.shots && !error->kind;) {
        if (run_round(c, &next, error) && next < c->roster.shots &&
            checkpoints_agree(checkpoints, c->whole->transport) == URGE_STOP)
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
    struct cases unsettled = {0};
    for (size_t i = 0; i < c->roster.shots; i++) {
        engine_hash(whole, c->standings[i].checksum);
        if (c->standings[i].remark)
            cases_add(&unsettled, "that of '%.60s', after %d steps",
                      c->roster.senders[i].site->label.name, (int)c->standings[i].remark);
    }
    note_cases(notes, &unsettled, NULL,
               "run(s) ended while levels were still rising, so the losses are too high (is a site "
               "shut in by walls that absorb nothing?)");
    engine_gather_totals(whole, &c->part.totals, transport_rank(c->part.transport) == 0);
    whole->totals.first_step_s = c->part.totals.first_step_s;
    whole->totals.step_seconds = transport_max(whole->transport, c->part.totals.step_seconds);
    whole->progress = c->part.progress;
}

bool campaign_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                  struct radio_results *results, struct notes *notes, struct error *error)
{
    struct campaign c = {roster_of(world), *plan, .whole = engine, .part = *engine,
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
    c.standings = allocate(c.roster.shots, sizeof *c.standings);
    c.are_saved = allocate(c.roster.shots, sizeof *c.are_saved);
    landscape_init(&c.landscape, world, &plan->grid);
    intake_open(&c.intake, results, plan);

    const bool ok = load_finished(&c, error) && run_rounds(&c, error);
    intake_close(&c.intake);
    share_news(&c, notes);
    if (c.groups > 1)
        transport_close(c.part.transport);
    landscape_free(&c.landscape);
    free(c.standings);
    free(c.are_saved);
    return ok;
}
