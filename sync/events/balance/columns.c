/*
 * sync/balance/ring.h chooses the new strips from the columns' loads, with the same result on every
 * rank. Halts are costly, so loads are only reported once GVT has passed the time of the next
 * check.
 */
#include "sync/events/balance/columns.h"

#include "sync/balance/ring.h"
#include "sync/events/balance/migration.h"

#include <stdlib.h>

/*
 * Checks start 16 load spans apart. One that moves nothing doubles the interval, up to a 16th of
 * the run.
 */
enum { CHECK_SPANS = 16, MIN_CHECKS = 16, DEFAULT_SPANS = 256 };

void balancer_init(struct event_run *run)
{
    const struct event_options *options = &run->options;
    const int workers = (int)run->mapping.workers;
    if (!options->balances || options->mapping != MAPPING_COLUMNS || workers == 1 ||
        isinf(options->end) || options->end == 0)
        return;
    struct balancer *balancer = &run->balancer;
    balancer->is_on = true;
    balancer->max_width = (run->mapping.columns - 1) / workers + 1;
    balancer->end = options->end;
    balancer->span = run->model.load_span > 0 ? run->model.load_span : options->end / DEFAULT_SPANS;
    balancer->check_interval = CHECK_SPANS * balancer->span;
}

void balancer_share_loads(struct event_run *run)
{
    struct gvt *gvt = &run->gvt;
    gvt->load = gvt->heaviest_load = 0;
    for (uint32_t i = 0; gvt_time(gvt) >= run->balancer.next_check && i < run->threads; i++) {
        const int64_t load =
            atomic_load_explicit(&run->workers[i].load.published, memory_order_relaxed);
        gvt->load += load;
        gvt->heaviest_load = load > gvt->heaviest_load ? load : gvt->heaviest_load;
    }
}

bool balancer_wants_halt(const struct event_run *run)
{
    const struct tally *tally = &run->gvt.butterfly.tally;
    return (double)tally->heaviest_load * run->mapping.workers >
           (1 + run->options.tolerance) * (double)tally->load;
}

static uint64_t *weigh_columns(struct event_run *run)
{
    uint64_t *loads = transport_calloc(run->transport, (size_t)run->mapping.columns, sizeof *loads);
    for (uint32_t thread = 0; thread < run->threads; thread++)
        load_weigh_columns(&run->workers[thread].load, run->start_time, loads);
    transport_sum(run->transport, loads, run->mapping.columns);
    return loads;
}

/* Returns how many columns have moved. */
static int move_columns(struct event_run *run)
{
    const struct mapping *mapping = &run->mapping;
    struct ring ring = {(int)mapping->workers, mapping->columns, mapping->first_column,
                        transport_calloc(run->transport, mapping->workers, sizeof(int))};
    for (uint32_t i = 0; i < mapping->workers; i++)
        ring.widths[i] = (int)(mapping_count(mapping, i) / mapping->column_size);
    uint64_t *loads = weigh_columns(run);
    const int moved = ring_balance(&ring, loads, run->options.tolerance);
    free(loads);
    if (moved < 0)
        transport_abort(run->transport, "out of memory for balancing");
    if (moved > 0) {
        run->balancer.max_width = 0;
        for (int i = 0; i < ring.strips; i++)
            run->balancer.max_width = max_int(run->balancer.max_width, ring.widths[i]);
        migrate_processes(run, mapping_of_strips(mapping, ring.first, ring.widths, run->transport));
    }
    free(ring.widths);
    return moved;
}

void balancer_rebalance(struct event_run *run)
{
    struct balancer *balancer = &run->balancer;
    if (!balancer->is_on || !balancer_wants_halt(run))
        return;
    const int moved = move_columns(run);
    run->workers->counts[EVENTS_MIGRATIONS] += transport_rank(run->transport) == 0 ? moved : 0;
    balancer->check_interval = moved
                                   ? CHECK_SPANS * balancer->span
                                   : fmin(2 * balancer->check_interval, balancer->end / MIN_CHECKS);
    balancer->next_check = fmax(run->start_time, gvt_time(&run->gvt)) + balancer->check_interval;
}
