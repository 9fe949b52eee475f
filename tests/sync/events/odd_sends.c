/*
 * A model for calls_test.c. Its option --case selects sends that are unusual or wrong: endless
 * ones, retractions, and messages and states of many sizes.
 */
#include <ebbwave.h>
#include <stdlib.h>
#include <string.h>

static const char *chosen = "";
static double step, length = 1e300, fan = 1, largest;

static bool is(const char *name)
{
    return strcmp(chosen, name) == 0;
}

/* A chain counts its links in its message. In the case "all", every process starts one. */
static void chain_init(struct ebb_process *process, void *state)
{
    (void)state;
    if (ebb_self(process) == 1 || is("all"))
        ebb_send(process, ebb_self(process), 1, NULL);
}

static void chain_forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)state, (void)memo;
    const double links = *(const double *)message + 1;
    for (int i = 0; i < fan && links < length; i++)
        ebb_send(process, ebb_self(process) ^ is("pair"), step, &links);
}

/* Both processes set a timer as their first send, so their tickets differ only in the sender. */
static void ticket_init(struct ebb_process *process, void *state)
{
    struct ebb_ticket *own = state;
    *own = ebb_send(process, 0, 5, NULL);
    ebb_send(process, ebb_self(process) ^ 1, 1, own);
    ebb_send(process, ebb_self(process), 2, own);
}

/* The totals count the retractions that returned true, and the timers that went off. */
static void ticket_forward(struct ebb_process *process, void *state, const void *message,
                           void *memo)
{
    const struct ebb_ticket *ticket = is("foreign") ? message : state;
    int *retracted = memo;
    for (int i = 0; i < 2 && ebb_self(process) == 1; i++)
        *retracted += ebb_retract(process, *ticket);
}

static void ticket_commit(struct ebb_process *process, const void *message, const void *memo)
{
    (void)message;
    ebb_add(process, 0, *(const int *)memo);
    ebb_add(process, 1, ebb_now(process) == 5);
}

static void check_aligned(struct ebb_process *process, const void *address)
{
    if ((uintptr_t)address % _Alignof(max_align_t))
        ebb_fail(process, "%p is not aligned", address);
}

static unsigned char byte_at(size_t index, size_t bytes)
{
    return (unsigned char)(index + index / 251 + bytes);
}

static void send_pattern(struct ebb_process *process, size_t bytes)
{
    unsigned char *message = malloc(bytes + 1);
    for (size_t i = 0; message && i < bytes; i++)
        message[i] = byte_at(i, bytes);
    ebb_send_bytes(process, ebb_self(process) ^ 1, 1, message, bytes);
    free(message);
}

static void sizes_init(struct ebb_process *process, void *state)
{
    check_aligned(process, state);
    if (ebb_self(process) == 0)
        ebb_send(process, 0, 1, NULL);
}

/* The first event sends `largest` bytes, and each later one fewer, down to none. */
static void sizes_forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    check_aligned(process, state);
    check_aligned(process, message);
    check_aligned(process, memo);
    if (ebb_now(process) == 1) {
        if (largest > 0)
            send_pattern(process, (size_t)largest);
        return;
    }
    const size_t bytes = ebb_message_bytes(process);
    for (size_t i = 0; i < bytes; i++)
        if (((const unsigned char *)message)[i] != byte_at(i, bytes))
            ebb_fail(process, "byte %zu of %zu is wrong", i, bytes);
    if (bytes > 0)
        send_pattern(process, bytes > 5000 ? bytes / 30 : bytes - 1);
}

static void sizes_commit(struct ebb_process *process, const void *message, const void *memo)
{
    check_aligned(process, message);
    check_aligned(process, memo);
    ebb_add(process, 0, ebb_now(process) == 2 ? (double)ebb_message_bytes(process) : 0);
}

/* This struct has padding after `flag`, which the copy of a whole struct may change. */
struct padded {
    char flag;
    double value;
};

static void padded_forward(struct ebb_process *process, void *state, const void *message,
                           void *memo)
{
    (void)process, (void)message, (void)memo;
    memset(state, 0xff, sizeof(struct padded));
}

static void padded_reverse(struct ebb_process *process, void *state, const void *message,
                           const void *memo)
{
    (void)process, (void)message, (void)memo;
    struct padded *padded = state;
    padded->flag = 0;
    padded->value = 0;
}

static const char *configure(struct ebb_model *model)
{
    model->processes = is("all") ? 16384 : 2;
    if (is("foreign") || is("twice")) {
        model->message_bytes = model->state_bytes = sizeof(struct ebb_ticket);
        model->memo_bytes = sizeof(int);
        model->init = ticket_init;
        model->forward = ticket_forward;
        model->commit = ticket_commit;
    } else if (is("sizes")) {
        model->message_bytes = 16;
        model->state_bytes = model->memo_bytes = 24;
        model->init = sizes_init;
        model->forward = sizes_forward;
        model->commit = sizes_commit;
    } else if (is("padded")) {
        model->state_bytes = sizeof(struct padded);
        model->forward = padded_forward;
        model->reverse = padded_reverse;
    }
    return NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {.name = "case", .text = &chosen},
        {"step", "the delay in a chain", &step, 0, .most = 1},
        {"length", "of a chain", &length, 1, .most = 1e300},
        {"fan", "sends for each event of a chain", &fan, 1, .most = 1e6},
        {"largest", "message, in bytes", &largest, 0, .most = 1e9},
        {0}};
    const struct ebb_model model = {.options = options,
                                    .configure = configure,
                                    .message_bytes = sizeof(double),
                                    .init = chain_init,
                                    .forward = chain_forward,
                                    .totals = (const char *const[]){"first", "second", NULL},
                                    .is_plain = true};
    return ebb_main(&model, argc, argv);
}
