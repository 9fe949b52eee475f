/*
 * Every event is hashed into its process's state, and that hash steers the later sends. So any
 * event that is lost, repeated or run out of order changes the totals.
 */
#include "tests/support/churn.h"

#include "base/hash.h"

#include <inttypes.h>

enum kind { HOP, QUERY, TIMEOUT, CREDIT, DEBIT };
enum { STATES, COMMITS, RETRACTED };
enum { MAX_CARGO_BYTES = 100000, WIDE_WORDS = 9 };

struct state {
    uint64_t hash, retracted;
    int64_t balance;
    struct ebb_ticket timer, old_timer;
};

/* Every third process of a model with types has this state, and no reverse handler. */
struct wide_state {
    struct state common;
    _Alignas(max_align_t) uint64_t words[WIDE_WORDS];
};

struct message {
    uint64_t kind, value;
};

struct memo {
    struct state before;
};

static double lookahead;
static bool has_links, is_relocatable;
static struct churn_features features;
static uint64_t outside[CHURN_PROCESSES], commits[CHURN_PROCESSES];

static uint32_t neighbour(const struct ebb_process *process, uint32_t which)
{
    return (ebb_self(process) + 1 + 5 * which) % CHURN_PROCESSES;
}

static void init(struct ebb_process *process, void *state)
{
    (void)state;
    const uint32_t self = ebb_self(process);
    outside[self] = commits[self] = 0;
    for (uint32_t i = 0; has_links && i < 3; i++)
        ebb_link(process, neighbour(process, i), lookahead);
    if (!has_links && self % 2)
        ebb_lookahead(process, lookahead / 2);
    ebb_send(process, (7 * self + 3) % CHURN_PROCESSES, 0.25 * ebb_below(process, 3),
             &(struct message){HOP, self});
}

/* Most messages are short, and a few are longer than a packet. Their tails are zeros. */
static void send_hop(struct ebb_process *process, uint32_t to, double delay, uint64_t hash)
{
    static _Thread_local struct {
        struct message head;
        unsigned char cargo[MAX_CARGO_BYTES];
    } message;
    const size_t most = hash % 23 == 0 ? MAX_CARGO_BYTES
                        : hash % 3     ? 40
                                       : 5000,
                 bytes = features.has_sizes ? (hash >> 8) % most : 0;
    message.head = (struct message){HOP, hash % 5};
    message.cargo[bytes / 2] = (unsigned char)hash;
    ebb_send_bytes(process, to, delay, &message, sizeof message.head + bytes);
    message.cargo[bytes / 2] = 0;
}

/* The timer before the last has been retracted already, or it was too late for that. */
static void renew_timer(struct ebb_process *process, struct state *state, uint32_t to)
{
    const uint32_t self = ebb_self(process);
    if (ebb_retract(process, state->old_timer))
        ebb_fail(process, "a timer was retracted twice");
    state->old_timer = (struct ebb_ticket){0};
    if (state->timer.to == self || state->timer.time >= ebb_now(process) + lookahead) {
        state->retracted += ebb_retract(process, state->timer);
        state->old_timer = state->timer;
    }
    const uint32_t timed = ebb_chance(process, 0.5) ? self : to;
    state->timer = ebb_send(process, timed, lookahead + 0.25 * ebb_below(process, 6),
                            &(struct message){TIMEOUT, 0});
}

/* Delays are in quarters, so that most times tie. */
static void hop(struct ebb_process *process, struct state *state)
{
    const uint32_t self = ebb_self(process), to = neighbour(process, (uint32_t)(state->hash % 3));
    const bool stays = ebb_chance(process, 0.3);
    const double delay = (stays ? 0 : lookahead) + 0.25 * ebb_below(process, 3);
    send_hop(process, stays ? self : to, delay, state->hash);
    if (ebb_chance(process, 0.3))
        ebb_send(process, neighbour(process, 1), lookahead, &(struct message){QUERY, 0});
    if (ebb_chance(process, 0.2)) {
        ebb_send(process, to, lookahead + 0.25, &(struct message){CREDIT, 0});
        ebb_send(process, to, lookahead + 0.5, &(struct message){DEBIT, 0});
    }
    renew_timer(process, state, to);
    if (features.stops && ebb_now(process) > 1 && state->hash % 61 == 0)
        ebb_stop(process, "%" PRIu64, state->hash);
}

/* A query changes nothing, which is when lazy cancellation pays. */
static void forward(struct ebb_process *process, void *own, const void *content, void *memo)
{
    struct state *state = own;
    const struct message *message = content;
    ((struct memo *)memo)->before = *state;
    if (message->kind == QUERY)
        return;
    ebb_tally(process, message->kind, ebb_self(process));
    uint64_t *mine = is_relocatable ? &(uint64_t){0} : &outside[ebb_self(process)];
    if (!is_relocatable)
        ebb_save(process, mine, sizeof *mine);
    *mine = scramble(*mine + message->kind);
    state->hash =
        hash_bytes(state->hash + ebb_sender(process), message, ebb_message_bytes(process)) ^ *mine;
    if (features.writes)
        ebb_printf(process, "%*" PRIu64 "\n", state->hash % 8 ? 0 : 300, state->hash);
    if ((uintptr_t)message % _Alignof(max_align_t) || (uintptr_t)memo % _Alignof(max_align_t))
        ebb_fail(process, "the message or the memo is not aligned");
    state->balance += (message->kind == CREDIT) - (message->kind == DEBIT);
    if (state->balance < 0)
        ebb_fail(process, "a debit came before its credit");
    else if (message->kind == HOP)
        hop(process, state);
}

static void forward_wide(struct ebb_process *process, void *own, const void *message, void *memo)
{
    struct wide_state *state = own;
    state->common.hash += state->words[state->common.hash % WIDE_WORDS]++;
    forward(process, own, message, memo);
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)process, (void)message;
    *(struct state *)state = ((const struct memo *)memo)->before;
}

static void commit(struct ebb_process *process, const void *message, const void *memo)
{
    ebb_add(process, COMMITS, ebb_below(process, 1000));
    if (features.writes)
        ebb_output(process, message, sizeof(struct message));
    if (is_relocatable)
        return;
    uint64_t *mine = &commits[ebb_self(process)];
    *mine = scramble(*mine + ((const struct message *)message)->kind) ^
            ((const struct memo *)memo)->before.hash;
}

static void finish(struct ebb_process *process, void *own)
{
    const struct state *state = own;
    ebb_add(process, STATES, (double)((state->hash ^ outside[ebb_self(process)]) >> 20));
    ebb_add(process, COMMITS, (double)(commits[ebb_self(process)] >> 20));
    if (features.writes)
        ebb_printf(process, "%g\n", ebb_now(process));
    ebb_add(process, RETRACTED, (double)state->retracted);
}

static uint32_t map(uint32_t process, uint32_t workers)
{
    return (uint32_t)(scramble(process) % workers);
}

static uint32_t type_of(uint32_t process, const void *context)
{
    (void)context;
    return process % 3 == 0;
}

static const struct ebb_type types[] = {
    {sizeof(struct state), sizeof(struct memo), init, forward, reverse, commit, .finish = finish},
    {sizeof(struct wide_state), sizeof(struct memo), init, forward_wide, .finish = finish}};

struct ebb_model churn_model(enum churn_kind kind, double min_delay, struct churn_features wanted)
{
    static const char *const totals[] = {"states", "commits", "retracted", NULL};
    lookahead = min_delay;
    features = wanted;
    has_links = wanted.has_links || kind == CHURN_NETWORK;
    is_relocatable = kind != CHURN_PINNED;
    struct ebb_model model = {.processes = CHURN_PROCESSES,
                              .lookahead = lookahead,
                              .message_bytes = sizeof(struct message),
                              .tallies = DEBIT + 1,
                              .is_plain = is_relocatable,
                              .is_network = kind == CHURN_NETWORK,
                              .column_size = kind == CHURN_COLUMNS ? 2 : 0,
                              .load_span = 0.25,
                              .totals = totals,
                              .map = map,
                              .may_stop = wanted.stops,
                              .output_file = wanted.writes ? "churn.txt" : NULL};
    if (wanted.has_types) {
        model.types = types;
        model.type_count = COUNT_OF(types);
        model.type_of = type_of;
        return model;
    }
    model.state_bytes = sizeof(struct state);
    model.memo_bytes = sizeof(struct memo);
    model.init = init;
    model.forward = forward;
    model.reverse = reverse;
    model.commit = commit;
    model.finish = finish;
    return model;
}
