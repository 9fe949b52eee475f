#include "src/radio/campaign.h"

#include "src/radio/results/intake.h"
#include "src/radio/shot/shot.h"

#include <stdlib.h>

/* Groups are formed only if they would be busy for this share of the rounds. */
static const double least_busy_share = 0.75;

/* What each shot tells the other groups. */
enum { NEWS_CHECKSUM, NEWS_UNSETTLED, NEWS_ITEMS };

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

bool campaign_check(const struct radio_plan *plan, const struct engine *engine, struct error *error)
{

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
    uint64_t *news; /* [shot][NEWS_ITEMS] */
};

static bool run_round(struct campaign *c, size_t first_shot, struct error *error)
{
    const struct roster *roster = &c->roster;
    const size_t number = first_shot + (size_t)c->group;
    const struct shot shot = {&c->plan,
                              &c->landscape,
                              &roster->senders[number < roster->shots ? number : 0],
                              roster->listeners,
                              roster->senders_a_shot,
                              roster->listener_count,
                              number,
                              c->landscape.world->has_map && number < roster->mapped,
                              number < roster->mapped,
                              (double)first_shot / (double)roster->shots,
                              fmin(c->groups, (double)(roster->shots - first_shot)) /
                                  (double)roster->shots};
    struct shot_result result = {0};
    if (number < roster->shots && shot_fire(&shot, &c->part, &result, error) &&
        transport_rank(c->part.transport) == 0) {
        c->news[number * NEWS_ITEMS + NEWS_CHECKSUM] = result.checksum;
        c->news[number * NEWS_ITEMS + NEWS_UNSETTLED] = (uint64_t)result.steps_unsettled;
    }
    if (number == 0)
        c->intake.results->views.frame_steps = result.frame_steps;
    const bool ok = transport_agree(c->whole->transport, error);
    intake_keep_field(&c->intake, &result.levels);

    /* Groups are runs of ranks, so the levels arrive shot by shot. */
    transport_gather(c->whole->transport, result.levels.items, result.levels.count,
                     sizeof(struct level), intake_take, &c->intake);
    free(result.levels.items);
    return ok;
}

static void share_news(struct campaign *c, struct notes *notes)
{
    struct engine *whole = c->whole;
    struct cases unsettled = {0};
    transport_sum(whole->transport, c->news, (int)c->roster.shots * NEWS_ITEMS);
    for (size_t i = 0; i < c->roster.shots; i++) {
        engine_hash(whole, c->news[i * NEWS_ITEMS + NEWS_CHECKSUM]);
        if (c->news[i * NEWS_ITEMS + NEWS_UNSETTLED])
            cases_add(&unsettled, "that of '%.60s', after %d steps",
                      c->roster.senders[i].site->label.name,
                      (int)c->news[i * NEWS_ITEMS + NEWS_UNSETTLED]);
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
    c.news = allocate(c.roster.shots * NEWS_ITEMS, sizeof *c.news);
    landscape_init(&c.landscape, world, &plan->grid);
    intake_open(&c.intake, results, plan);

    bool ok = true;
    for (size_t shot = 0; ok && shot < c.roster.shots; shot += (size_t)c.groups)
        ok = run_round(&c, shot, error);
    intake_close(&c.intake);
    share_news(&c, notes);
    if (c.groups > 1)
        transport_close(c.part.transport);
    landscape_free(&c.landscape);
    free(c.news);
    return ok;
}
