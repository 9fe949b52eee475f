/*
 * The ATM multiplexer of Perumalla's tutorial (2007): several inputs, one output, and a buffer that
 * loses what does not fit. One bit undoes an arrival, whatever the buffer's size.
 *
 * Cells arrive at random and each takes one unit of time to send, so this is the M/D/1/K queue.
 * Each multiplexer is a process, followed by its inputs.
 */
#include <ebbwave.h>

static double multiplexers = 64, inputs = 16, buffer = 8, load = 0.9, line_delay = 10;

enum { ARRIVED, LOST, LOSS, MEAN_DELAY };
enum kind { EMIT, ARRIVE, DEPART };

/* Every process has this state, but an input does not use it. */
struct multiplexer {
    uint32_t queued;
    uint64_t lost;
    uint64_t accepted_at[]; /* accepted cells, by the queue length that they made */
};

struct memo {
    bool is_accepted;
};

static uint32_t multiplexer_of(uint32_t process)
{
    return process - process % ((uint32_t)inputs + 1);
}

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)(multiplexers * (inputs + 1));
    model->state_bytes = sizeof(struct multiplexer) + ((size_t)buffer + 1) * sizeof(uint64_t);
    model->lookahead = line_delay;
    return multiplexers * (inputs + 1) < 4e9 ? NULL
                                             : "there are too many --multiplexers and --inputs";
}

static void emit_later(struct ebb_process *process)
{
    ebb_send(process, ebb_self(process), ebb_exponential(process, inputs / load),
             &(enum kind){EMIT});
}

static void init(struct ebb_process *process, void *state)
{
    (void)state;
    if (multiplexer_of(ebb_self(process)) != ebb_self(process))
        emit_later(process);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memory)
{
    struct multiplexer *multiplexer = state;
    struct memo *memo = memory;
    const enum kind kind = *(const enum kind *)message;
    if (kind == EMIT) {
        ebb_send(process, multiplexer_of(ebb_self(process)), line_delay, &(enum kind){ARRIVE});
        emit_later(process);
        return;
    }
    if (kind == DEPART)
        multiplexer->queued--;
    else if ((memo->is_accepted = multiplexer->queued < buffer))
        multiplexer->accepted_at[++multiplexer->queued]++;
    else
        multiplexer->lost++;
    if (kind == DEPART ? multiplexer->queued > 0 : memo->is_accepted && multiplexer->queued == 1)
        ebb_send(process, ebb_self(process), 1, &(enum kind){DEPART});
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)process;
    struct multiplexer *multiplexer = state;
    const enum kind kind = *(const enum kind *)message;
    if (kind == DEPART)
        multiplexer->queued++;
    else if (kind == ARRIVE && ((const struct memo *)memo)->is_accepted)
        multiplexer->accepted_at[multiplexer->queued--]--;
    else if (kind == ARRIVE)
        multiplexer->lost--;
}

/* The sum of all delays is the sum of the departure times less that of the arrival times. */
static void commit(struct ebb_process *process, const void *message, const void *memo)
{
    if (*(const enum kind *)message == DEPART)
        ebb_add(process, MEAN_DELAY, ebb_now(process));
    else if (((const struct memo *)memo)->is_accepted)
        ebb_add(process, MEAN_DELAY, -ebb_now(process));
}

static void finish(struct ebb_process *process, void *state)
{
    const struct multiplexer *multiplexer = state;
    uint64_t arrived = multiplexer->lost;
    for (int length = 1; length <= buffer; length++)
        arrived += multiplexer->accepted_at[length];
    ebb_add(process, ARRIVED, (double)arrived);
    ebb_add(process, LOST, (double)multiplexer->lost);
    ebb_add(process, MEAN_DELAY, multiplexer->queued * ebb_now(process));
}

static void summarize(double *totals)
{
    totals[LOSS] = totals[LOST] / totals[ARRIVED];
    totals[MEAN_DELAY] /= totals[ARRIVED] - totals[LOST];
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"multiplexers", "side by side", &multiplexers, 1, 1e8, .is_whole = true},
        {"inputs", "of each", &inputs, 1, 1e6, .is_whole = true},
        {"buffer", "cells that fit, with the one being sent", &buffer, 1, 1e5, .is_whole = true},
        {"load", "cells offered for each that can be sent", &load, 1e-6, .most = 1e3},
        {"line", "the delay from an input to its multiplexer", &line_delay, 0, .most = 1e9},
        {0}};
    const struct ebb_model model = {
        .about = "ATM multiplexers. The unit of time is what it takes to send a cell.",
        .options = options,
        .configure = configure,
        .end = 20000,
        .message_bytes = sizeof(enum kind),
        .memo_bytes = sizeof(struct memo),
        .is_plain = true,
        .init = init,
        .forward = forward,
        .reverse = reverse,
        .commit = commit,
        .finish = finish,
        .totals = (const char *const[]){"arrived", "lost", "loss", "mean_delay", NULL},
        .summarize = summarize,
    };
    return ebb_main(&model, argc, argv);
}
