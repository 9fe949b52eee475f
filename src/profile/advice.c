/* What to try next. Each piece names the figure that it rests on. */
#include "src/profile/findings.h"

#include <math.h>

/* A loss of less than this share of the time is not worth a user's attention. */
static const double noticeable = 0.1;

#define ADVISE(findings, ...) LIST_ADD(&(findings)->advice, text_printf(__VA_ARGS__))

static void on_balance(struct findings *findings)
{
    if (findings->rank_imbalance > 1 + 1.5 * noticeable)
        ADVISE(findings, "The busiest rank computes %.2f times as long as the mean. %s",
               findings->rank_imbalance,
               findings->engine->balances
                   ? "Balancing counts cells and not seconds: look for a slow or shared node, or "
                     "use fewer ranks with more threads."
                   : "Try --balance on.");
    if (findings->thread_imbalance > 1 + 1.5 * noticeable)
        ADVISE(findings,
               "A rank's busiest thread computes %.2f times as long as its mean one. Too few tiles "
               "are awake for %d threads; fewer may do as well.",
               findings->thread_imbalance, findings->engine->team->threads);
}

static void on_waiting(struct findings *findings)
{
    const struct engine *engine = findings->engine;
    const double waiting = findings->shares[PHASE_SYNCHRONIZATION];
    const double from_imbalance = 1 - 1 / (findings->rank_imbalance * findings->thread_imbalance);
    if (engine->mode == SYNC_STEPPED &&
        waiting + findings->shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(findings,
               "Barriers and messages take %.0f%% of the time, and --sync stepped overlaps neither "
               "with work. Try --sync auto.",
               100 * (waiting + findings->shares[PHASE_COMMUNICATION]));
    else if (waiting - from_imbalance > noticeable)
        ADVISE(
            findings,
            "Threads wait %.0f%% of the time, more than uneven totals explain. Either the blocks "
            "are too small to hide the latency, or the work moves from one to the next: %s.",
            100 * waiting,
            engine->balances ? "use fewer cores or a larger scene" : "try --balance on");
    if (engine->mode != SYNC_STEPPED && findings->shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(findings,
               "Messages take %.0f%% of the time. Fewer ranks with more threads have less surface; "
               "ebbwave bench compares the mixes.",
               100 * findings->shares[PHASE_COMMUNICATION]);
}

/* Work that is undone was also done, and costs twice. */
static void on_rollbacks(struct findings *findings)
{
    if (findings->rollback_efficiency < 1 - noticeable / 2)
        ADVISE(findings, "Only %.0f%% of the updates were kept. Try --sync %s.",
               100 * findings->rollback_efficiency,
               findings->engine->mode == SYNC_AUTO ? "conservative" : "auto");
}

static void on_rate(struct findings *findings)
{
    const double ratio = findings->updates_per_s / findings->plain_updates_per_s;
    if (findings->shares[PHASE_COMPUTE] < 1 - 2 * noticeable || isnan(ratio))
        return;
    ADVISE(findings,
           "Compute takes %.0f%% of the time, at %.2f times the rate that memory would allow with "
           "one step for each pass. %s",
           100 * findings->shares[PHASE_COMPUTE], ratio,
           ratio > 0.8 ? "The caches carry the sweep, so more cores should help."
                       : "Short columns, surfaces, the absorber and waking all cost more than "
                         "plain cells do. More cores should help.");
}

static void on_events(struct findings *findings)
{
    const double *shares = findings->shares;
    if (findings->rank_imbalance * findings->thread_imbalance > 1 + 1.5 * noticeable)
        ADVISE(findings,
               "The busiest thread computes %.2f times as long as the mean. Try another --mapping.",
               findings->rank_imbalance * findings->thread_imbalance);
    else if (shares[PHASE_SYNCHRONIZATION] > 2 * noticeable)
        ADVISE(findings,
               "Threads wait %.0f%% of the time. Declare more lookahead, or try --sync optimistic, "
               "a larger model or fewer cores.",
               100 * shares[PHASE_SYNCHRONIZATION]);
    if (shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(findings,
               "Events between threads take %.0f%% of the time. A mapping that keeps neighbours "
               "together has fewer.",
               100 * shares[PHASE_COMMUNICATION]);
    if (findings->rollback_efficiency < 1 - noticeable)
        ADVISE(findings,
               "Only %.0f%% of the events were kept. Try --run-ahead, --cancel lazy or --sync "
               "conservative.",
               100 * findings->rollback_efficiency);
}

void findings_advise(struct findings *findings)
{
    const struct team *team = findings->engine->team;
    if (team->claims > team->cpus)
        ADVISE(findings,
               "%d threads share %d core(s), so each phase includes time that others had the core. "
               "Profile with a core for each thread.",
               team->claims, team->cpus);
    if (findings->engine->runs_events) {
        on_events(findings);
    } else {
        on_balance(findings);
        on_waiting(findings);
        on_rollbacks(findings);
        on_rate(findings);
    }
    if (findings->advice.count == 0)
        ADVISE(findings, "No single cost stands out. ebbwave bench compares other mixes.");
}
