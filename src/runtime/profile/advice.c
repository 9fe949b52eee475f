/* What to try next. Each piece names the figure that it rests on. */
#include "src/runtime/profile/profile_report.h"

#include <math.h>

/* A loss of less than this share of the time is not worth a user's attention. */
static const double noticeable = 0.1;

#define ADVISE(profile_report, ...) LIST_ADD(&(profile_report)->advice, text_printf(__VA_ARGS__))

static void on_balance(struct profile_report *profile_report)
{
    if (profile_report->rank_imbalance > 1 + 1.5 * noticeable)
        ADVISE(profile_report, "The busiest rank computes %.2f times as long as the mean. %s",
               profile_report->rank_imbalance,
               profile_report->engine->balances
                   ? "Balancing counts cells and not seconds: look for a slow or shared node, or "
                     "use fewer ranks with more threads."
                   : "Try --balance on.");
    if (profile_report->thread_imbalance > 1 + 1.5 * noticeable)
        ADVISE(profile_report,
               "A rank's busiest thread computes %.2f times as long as its mean one. Too few tiles "
               "are awake for %d threads; fewer may do as well.",
               profile_report->thread_imbalance, profile_report->engine->team->threads);
}

static void on_waiting(struct profile_report *profile_report)
{
    const struct engine *engine = profile_report->engine;
    const double waiting = profile_report->shares[PHASE_SYNCHRONIZATION];
    const double from_imbalance =
        1 - 1 / (profile_report->rank_imbalance * profile_report->thread_imbalance);
    if (engine->mode == SYNC_STEPPED &&
        waiting + profile_report->shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(profile_report,
               "Barriers and messages take %.0f%% of the time, and --sync stepped overlaps neither "
               "with work. Try --sync auto.",
               100 * (waiting + profile_report->shares[PHASE_COMMUNICATION]));
    else if (waiting - from_imbalance > noticeable)
        ADVISE(
            profile_report,
            "Threads wait %.0f%% of the time, more than uneven totals explain. Either the blocks "
            "are too small to hide the latency, or the work moves from one to the next: %s.",
            100 * waiting,
            engine->balances ? "use fewer cores or a larger scene" : "try --balance on");
    if (engine->mode != SYNC_STEPPED && profile_report->shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(profile_report,
               "Messages take %.0f%% of the time. Fewer ranks with more threads have less surface; "
               "ebbwave bench compares the mixes.",
               100 * profile_report->shares[PHASE_COMMUNICATION]);
}

/* Work that is undone was also done, and costs twice. */
static void on_rollbacks(struct profile_report *profile_report)
{
    if (profile_report->rollback_efficiency < 1 - noticeable / 2)
        ADVISE(profile_report, "Only %.0f%% of the updates were kept. Try --sync %s.",
               100 * profile_report->rollback_efficiency,
               profile_report->engine->mode == SYNC_AUTO ? "conservative" : "auto");
}

static void on_rate(struct profile_report *profile_report)
{
    const double ratio = profile_report->updates_per_s / profile_report->plain_updates_per_s;
    if (profile_report->shares[PHASE_COMPUTE] < 1 - 2 * noticeable || isnan(ratio))
        return;
    ADVISE(profile_report,
           "Compute takes %.0f%% of the time, at %.2f times the rate that memory would allow with "
           "one step for each pass. %s",
           100 * profile_report->shares[PHASE_COMPUTE], ratio,
           ratio > 0.8 ? "The caches carry the sweep, so more cores should help."
                       : "Short columns, surfaces, the absorber and waking all cost more than "
                         "plain cells do. More cores should help.");
}

static void on_events(struct profile_report *profile_report)
{
    const double *shares = profile_report->shares;
    if (profile_report->rank_imbalance * profile_report->thread_imbalance > 1 + 1.5 * noticeable)
        ADVISE(profile_report,
               "The busiest thread computes %.2f times as long as the mean. Try another --mapping.",
               profile_report->rank_imbalance * profile_report->thread_imbalance);
    else if (shares[PHASE_SYNCHRONIZATION] > 2 * noticeable)
        ADVISE(profile_report,
               "Threads wait %.0f%% of the time. Declare more lookahead, or try --sync optimistic, "
               "a larger model or fewer cores.",
               100 * shares[PHASE_SYNCHRONIZATION]);
    if (shares[PHASE_COMMUNICATION] > noticeable)
        ADVISE(profile_report,
               "Events between threads take %.0f%% of the time. A mapping that keeps neighbours "
               "together has fewer.",
               100 * shares[PHASE_COMMUNICATION]);
    if (profile_report->rollback_efficiency < 1 - noticeable)
        ADVISE(profile_report,
               "Only %.0f%% of the events were kept. Try --run-ahead, --cancel lazy or --sync "
               "conservative.",
               100 * profile_report->rollback_efficiency);
}

void profile_report_advise(struct profile_report *profile_report)
{
    const struct team *team = profile_report->engine->team;
    if (team->claims > team->cpus)
        ADVISE(profile_report,
               "%d threads share %d core(s), so each phase includes time that others had the core. "
               "Profile with a core for each thread.",
               team->claims, team->cpus);
    if (profile_report->engine->runs_events) {
        on_events(profile_report);
    } else {
        on_balance(profile_report);
        on_waiting(profile_report);
        on_rollbacks(profile_report);
        on_rate(profile_report);
    }
    if (profile_report->advice.count == 0)
        ADVISE(profile_report, "No single cost stands out. ebbwave bench compares other mixes.");
}
