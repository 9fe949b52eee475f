/*
 * The functions of include/ebbwave.h with which a handler asks about its call, adds to totals and
 * tallies, and fails.
 */
#include "sync/events/state_saving.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const handler_names[] = {"init", "forward", "reverse", "commit", "finish"};

void ebb_fail(struct ebb_process *process, const char *format, ...)
{
    if (process->fault)
        return;
    enum { ROOM = 700 };
    process->has_effects = true;
    process->fault = transport_check_alloc(worker_of(process)->run->transport, malloc(ROOM));
    const int used = snprintf(process->fault, ROOM, "process %u at time %.15g: ", ebb_self(process),
                              ebb_now(process));
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(process->fault + used, (size_t)(ROOM - used), format, arguments);
    va_end(arguments);
}

bool process_may_call(struct ebb_process *call, const char *function, unsigned handlers)
{
    if (handlers >> call->handler & 1)
        return true;
    ebb_fail(call, "%s() may not call %s()", handler_names[call->handler], function);
    return false;
}

uint32_t ebb_self(const struct ebb_process *process)
{
    return process->event->target;
}

uint32_t ebb_sender(const struct ebb_process *process)
{
    return event_sender(process->event);
}

double ebb_now(const struct ebb_process *process)
{
    return process->event->time;
}

size_t ebb_message_bytes(const struct ebb_process *process)
{
    const bool has_message = process->handler != HANDLER_INIT && process->handler != HANDLER_FINISH;
    const struct event_worker *worker = (const struct event_worker *)process;
    return has_message ? event_message_bytes(&worker->event_pool, process->event) : 0;
}

double ebb_end(const struct ebb_process *process)
{
    return ((const struct event_worker *)process)->run->options.end;
}

const void *ebb_context(const struct ebb_process *process)
{
    return ((const struct event_worker *)process)->run->model.context;
}

void ebb_tally(struct ebb_process *process, size_t tally, int64_t amount)
{
    struct event_worker *worker = worker_of(process);
    if (tally >= worker->run->model.tallies)
        ebb_fail(process, "it adds to tally %zu, but the model has %zu", tally,
                 worker->run->model.tallies);
    else if (amount != 0 && process_may_call(process, "ebb_tally", ~(1U << HANDLER_REVERSE)))
        state_saving_add(worker, &worker->sums[FIRST_TALLY + tally], (uint64_t)amount);
}

void ebb_add(struct ebb_process *process, int total, double value)
{
    struct event_worker *worker = worker_of(process);
    if (!process_may_call(process, "ebb_add", ~(1U << HANDLER_FORWARD | 1U << HANDLER_REVERSE)))
        return;
    if (total < 0 || total >= worker->run->total_count)
        ebb_fail(process, "it adds to total %d, but the model names %d", total,
                 worker->run->total_count);
    else if (!(fabs(value) < SUM_LIMIT))
        ebb_fail(process, "it adds %g to the total '%s', which cannot hold that", value,
                 worker->run->model.totals[total]);
    else
        exact_sum_add(worker->sums + (size_t)total * SUM_LIMBS, value);
}
