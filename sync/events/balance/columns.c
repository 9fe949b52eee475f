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
    balancer->column_size = run->model.column_size;
    balancer->columns = run->model.processes / run->model.column_size;
    balancer->end = options->end;
    balancer->span = run->model.load_span > 0 ? run->model.load_span : options->end / DEFAULT_SPANS;
    balancer->check_interval = CHECK_SPANS * balancer->span;
    balancer->widths = transport_calloc(run->transport, (size_t)workers, sizeof(int));
    for (int i = 0; i < workers; i++)
        balancer->widths[i] =
            (int)(mapping_count(&run->mapping, (uint32_t)i) / run->model.column_size);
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
    uint64_t *loads = transport_calloc(run->transport, run->balancer.columns, sizeof *loads);
    for (uint32_t thread = 0; thread < run->threads; thread++)
        load_weigh_columns(&run->workers[thread].load, run->start_time, loads);
    transport_sum(run->transport, loads, (int)run->balancer.columns);
    return loads;
}

static uint32_t *owners_in(const struct ring *ring, const struct event_run *run)
{
    const uint32_t size = run->model.column_size;
    uint32_t *owners = transport_calloc(run->transport, run->model.processes, sizeof *owners);
    for (int strip = 0, column = ring->first; strip < ring->strips; strip++)
        for (const int end = column + ring->widths[strip]; column < end; column++)
            for (uint32_t row = 0; row < size; row++)
                owners[(uint32_t)(column % ring->columns) * size + row] = (uint32_t)strip;
    return owners;
}

void balancer_rebalance(struct event_run *run)
{
    struct balancer *balancer = &run->balancer;
    if (!balancer->widths || !balancer_wants_halt(run))
        return;
    struct ring ring = {(int)run->mapping.workers, (int)balancer->columns, balancer->first_column,
                        balancer->widths};
    uint64_t *loads = weigh_columns(run);
    const int moved = ring_balance(&ring, loads, run->options.tolerance);
    free(loads);
    if (moved < 0)
        transport_abort(run->transport, "out of memory for balancing");
    if (moved > 0)
        migrate_processes(run, owners_in(&ring, run));
    run->workers->counts[EVENTS_MIGRATIONS] += transport_rank(run->transport) == 0 ? moved : 0;
    balancer->first_column = ring.first;
    balancer->check_interval = moved
                                   ? CHECK_SPANS * balancer->span
                                   : fmin(2 * balancer->check_interval, balancer->end / MIN_CHECKS);
    balancer->next_check = fmax(run->start_time, gvt_time(&run->gvt)) + balancer->check_interval;
}
