/*
 * Every event is hashed into its process's state, and that hash steers the later sends. So any
 * event that is lost, repeated or run out of order changes the totals.
 */
#include "tests/support/churn.h"

#include "base/numbers.h"

enum kind { HOP, QUERY, TIMEOUT, CREDIT, DEBIT };
enum { STATES, COMMITS, RETRACTED };

struct state {
    uint64_t hash, retracted;
    int64_t balance;
    struct ebb_ticket timer;
};

struct message {
    uint64_t kind, value;
};

struct memo {
    struct state before;
};

static double lookahead;
static bool has_links, is_relocatable;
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

/* Delays are in quarters, so that most times tie. */
static void hop(struct ebb_process *process, struct state *state)
{
    const uint32_t self = ebb_self(process), to = neighbour(process, (uint32_t)(state->hash % 3));
    const bool stays = ebb_chance(process, 0.3);
    const double delay = (stays ? 0 : lookahead) + 0.25 * ebb_below(process, 3);
    ebb_send(process, stays ? self : to, delay, &(struct message){HOP, state->hash % 5});
    if (ebb_chance(process, 0.3))
        ebb_send(process, neighbour(process, 1), lookahead, &(struct message){QUERY, 0});
    if (ebb_chance(process, 0.2)) {
        ebb_send(process, to, lookahead + 0.25, &(struct message){CREDIT, 0});
        ebb_send(process, to, lookahead + 0.5, &(struct message){DEBIT, 0});
    }
    if (state->timer.to == self || state->timer.time >= ebb_now(process) + lookahead)
        state->retracted += ebb_retract(process, state->timer);
    const uint32_t timed = ebb_chance(process, 0.5) ? self : to;
    state->timer = ebb_send(process, timed, lookahead + 0.25 * ebb_below(process, 6),
                            &(struct message){TIMEOUT, 0});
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
    state->hash = scramble(state->hash + message->value + ebb_sender(process)) ^ *mine;
    state->balance += (message->kind == CREDIT) - (message->kind == DEBIT);
    if (state->balance < 0)
        ebb_fail(process, "a debit came before its credit");
    else if (message->kind == HOP)
        hop(process, state);
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)process, (void)message;
    *(struct state *)state = ((const struct memo *)memo)->before;
}

static void commit(struct ebb_process *process, const void *message, const void *memo)
{
    uint64_t *mine = &commits[ebb_self(process)];
    *mine = scramble(*mine + ((const struct message *)message)->kind) ^
            ((const struct memo *)memo)->before.hash;
}

static void finish(struct ebb_process *process, void *own)
{
    const struct state *state = own;
    ebb_add(process, STATES, (double)((state->hash ^ outside[ebb_self(process)]) >> 20));
    ebb_add(process, COMMITS, (double)(commits[ebb_self(process)] >> 20));
    ebb_add(process, RETRACTED, (double)state->retracted);
}

static uint32_t map(uint32_t process, uint32_t workers)
{
    return (uint32_t)(scramble(process) % workers);
}

struct ebb_model churn_model(enum churn_kind kind, double min_delay, bool with_links)
{
    static const char *const totals[] = {"states", "commits", "retracted", NULL};
    lookahead = min_delay;
    has_links = with_links || kind == CHURN_NETWORK;
    is_relocatable = kind != CHURN_PINNED;
    return (struct ebb_model){.processes = CHURN_PROCESSES,
                              .lookahead = lookahead,
                              .state_bytes = sizeof(struct state),
                              .message_bytes = sizeof(struct message),
                              .memo_bytes = sizeof(struct memo),
                              .init = init,
                              .forward = forward,
                              .reverse = reverse,
                              .commit = is_relocatable ? NULL : commit,
                              .tallies = DEBIT + 1,
                              .is_plain = is_relocatable,
                              .is_network = kind == CHURN_NETWORK,
                              .column_size = kind == CHURN_COLUMNS ? 2 : 0,
                              .load_span = 0.25,
                              .finish = finish,
                              .totals = totals,
                              .map = map};
}
