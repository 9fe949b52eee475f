/*
 * Rules that turn a profile's figures into advice on what to try next. Each piece of advice quotes
 * the figure that it rests on. Event models and the march have their own rules, since they have
 * other options.
 */
#include "src/runtime/profile/profile_report.h"

#include <math.h>

/* A loss of less than this share of the time is not worth a user's attention. */
static const double significant_share = 0.1;

#define advise(report, ...) text_list_add(&(report)->advice, __VA_ARGS__)

static void on_balance(struct profile_report *report)
{
    if (report->rank_imbalance > 1 + 1.5 * significant_share)
        advise(report, "The busiest rank computes %.2f times as long as the mean. %s",
               report->rank_imbalance,
               report->engine->balance != BALANCE_OFF
                   ? "Balancing counts cells and not seconds: look for a slow or shared node, or "
                     "use fewer ranks with more threads."
                   : "Try --balance on.");
    if (report->thread_imbalance > 1 + 1.5 * significant_share)
        advise(report,
               "A rank's busiest thread computes %.2f times as long as its mean one. Too few tiles "
               "are awake for %d threads; fewer may do as well.",
               report->thread_imbalance, report->engine->team->threads);
}

static void on_waiting(struct profile_report *report)
{
    const struct engine *engine = report->engine;
    const double waiting = report->shares[PHASE_SYNCHRONIZATION];
    const double from_imbalance = 1 - 1 / (report->rank_imbalance * report->thread_imbalance);
    if (engine->mode == SYNC_STEPPED &&
        waiting + report->shares[PHASE_COMMUNICATION] > significant_share)
        advise(report,
               "Barriers and messages take %.0f%% of the time, and --sync stepped overlaps neither "
               "with work. Try --sync auto.",
               100 * (waiting + report->shares[PHASE_COMMUNICATION]));
    else if (waiting - from_imbalance > significant_share)
        advise(
            report,
            "Threads wait %.0f%% of the time, more than uneven totals explain. Either the blocks "
            "are too small to hide the latency, or the work moves from one to the next: %s.",
            100 * waiting,
            engine->balance != BALANCE_OFF ? "use fewer cores or a larger scene"
                                           : "try --balance on");
    if (engine->mode != SYNC_STEPPED && report->shares[PHASE_COMMUNICATION] > significant_share)
        advise(report,
               "Messages take %.0f%% of the time. Fewer ranks with more threads have less surface; "
               "ebbwave bench compares the mixes.",
               100 * report->shares[PHASE_COMMUNICATION]);
}

/* Work that is rolled back costs twice, forwards and in reverse, so the threshold is halved. */
static void on_rollbacks(struct profile_report *report)
{
    if (report->rollback_efficiency < 1 - significant_share / 2)
        advise(report, "Only %.0f%% of the updates were kept. Try --sync %s.",
               100 * report->rollback_efficiency,
               report->engine->mode == SYNC_AUTO ? "conservative" : "auto");
}

static void on_rate(struct profile_report *report)
{
    const double ratio = report->updates_per_s / report->bandwidth_limit_updates_per_s;
    if (report->shares[PHASE_COMPUTE] < 1 - 2 * significant_share || isnan(ratio))
        return;
    advise(report,
           "Compute takes %.0f%% of the time, at %.2f times the rate that memory would allow with "
           "one step for each pass. %s",
           100 * report->shares[PHASE_COMPUTE], ratio,
           ratio > 0.8 ? "The caches carry the sweep, so more cores should help."
                       : "Short columns, surfaces, the absorber and waking all cost more than "
                         "uniform cells do. More cores should help.");
}

static void on_events(struct profile_report *report)
{
    const double *shares = report->shares;
    if (report->rank_imbalance * report->thread_imbalance > 1 + 1.5 * significant_share)
        advise(report,
               "The busiest thread computes %.2f times as long as the mean. Try another --mapping.",
               report->rank_imbalance * report->thread_imbalance);
    else if (shares[PHASE_SYNCHRONIZATION] > 2 * significant_share)
        advise(report,
               "Threads wait %.0f%% of the time. Declare more lookahead, or try --sync optimistic, "
               "a larger model or fewer cores.",
               100 * shares[PHASE_SYNCHRONIZATION]);
    if (shares[PHASE_COMMUNICATION] > significant_share)
        advise(report,
               "Events between threads take %.0f%% of the time. A mapping that keeps neighbours "
               "together has fewer.",
               100 * shares[PHASE_COMMUNICATION]);
    if (report->rollback_efficiency < 1 - significant_share)
        advise(report,
               "Only %.0f%% of the events were kept. Try --run-ahead, --cancel lazy or --sync "
               "conservative.",
               100 * report->rollback_efficiency);
}

static void on_march(struct profile_report *report)
{
    const double computing = report->shares[PHASE_COMPUTE];
    if (computing > 1 - significant_share)
        advise(report, "Marching takes %.0f%% of the time, so more cores should help.",
               100 * computing);
    else
        advise(report,
               "Threads spend %.0f%% of the time without a radial. There are too few radials for "
               "them, or a few long ones; fewer cores may do as well.",
               100 * (1 - computing));
}

void profile_report_advise(struct profile_report *report)
{
    const struct team *team = report->engine->team;
    if (team->threads_on_cpus > team->cpus)
        advise(report,
               "%d threads share %d core(s), so each phase includes time that others had the core. "
               "Profile with a core for each thread.",
               team->threads_on_cpus, team->cpus);
    if (report->engine->runs_events) {
        on_events(report);
    } else if (report->engine->runs_march) {
        on_march(report);
    } else {
        on_balance(report);
        on_waiting(report);
        on_rollbacks(report);
        on_rate(report);
    }
    if (report->advice.count == 0)
        advise(report, "No single cost stands out. ebbwave bench compares other mixes.");
}
