/*
 * shaken_gvt FIRST_SEED SEEDS
 *
 * Tokens hop between threads and ranks, in no order of time, until they are past the end. A token
 * that is taken up must not be earlier than GVT, and none may be left over, so GVT can have passed
 * none that was waiting or in flight. A run ends only when GVT has passed the end, so it must keep
 * advancing.
 */
#include "src/util/memory.h"
#include "sync/gvt/gvt.h"
#include "tests/support/bench_tile.h"
#include "tests/support/shaker.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 3, END = 40, MAX_TOKENS = 3 };

struct participant {
    pthread_mutex_t lock;
    LIST(double) tokens;
    struct gvt_member member;
    uint64_t random;
    uint64_t finished; /* tokens that went past the end here */
};

struct token_run {
    struct shaker *shaker;
    struct gvt gvt;
    uint64_t rounds;
    struct participant participants[THREADS];
};

static void deliver(struct participant *participant, double time)
{
    pthread_mutex_lock(&participant->lock);
    LIST_ADD(&participant->tokens, time);
    pthread_mutex_unlock(&participant->lock);
}

static void forward_token(struct token_run *run, struct participant *participant, double time)
{
    struct transport *transport = run->shaker->transport;
    if (next_random(&participant->random) < 0.7) {
        deliver(&run->participants[(int)(THREADS * next_random(&participant->random))], time);
        fast_gvt_record_send(&run->gvt.threads, &participant->member, time);
        return;
    }
    const int rank = (int)(transport_ranks(transport) * next_random(&participant->random));
    struct packet *packet = transport_packet(transport, CHANNEL_MODEL, rank);
    packet->used = sizeof time;
    memcpy(packet->bytes, &time, sizeof time);
    gvt_record_send(&run->gvt, packet, time);
    transport_send(transport, packet);
}

static void poll_network(struct token_run *run)
{
    struct transport *transport = run->shaker->transport;
    for (struct packet *packet; (packet = transport_receive(transport, CHANNEL_MODEL, ANY_RANK));) {
        double time = 0;
        memcpy(&time, packet->bytes, sizeof time);
        deliver(&run->participants[(int)time % THREADS], time);
        gvt_record_receive(&run->gvt, packet->band);
        transport_recycle(transport, packet);
    }
    run->rounds += gvt_poll(&run->gvt, THREADS, END);
}

/* The yield lets other threads run in the gaps of the protocol. */
static void take_turn(struct token_run *run, struct participant *participant)
{
    const unsigned round = fast_gvt_current_round(&run->gvt.threads);
    pthread_mutex_lock(&participant->lock);
    const double time =
        participant->tokens.count ? participant->tokens.items[--participant->tokens.count] : NAN;
    double pending = INFINITY;
    for (size_t i = 0; i < participant->tokens.count; i++)
        pending = fmin(pending, participant->tokens.items[i]);
    pthread_mutex_unlock(&participant->lock);

    sched_yield();
    shaker_require(run->shaker, !(time < gvt_time(&run->gvt)), "GVT has passed a token");
    const double next = time + floor(3 * next_random(&participant->random));
    if (next <= END)
        forward_token(run, participant, next);
    participant->finished += next > END;
    fast_gvt_report(&run->gvt.threads, &participant->member, round, pending);
}

static uint64_t run_tokens(struct shaker *shaker)
{
    struct token_run run = {.shaker = shaker};
    gvt_init(&run.gvt, shaker->transport);
    for (struct participant *participant = run.participants;
         participant < run.participants + THREADS; participant++) {
        pthread_mutex_init(&participant->lock, NULL);
        participant->random = (uint64_t)(0x1p53 * next_random(&shaker->own));
    }
    const int holder = shaker_choose(shaker, transport_ranks(shaker->transport));
    const int tokens = 1 + shaker_choose(shaker, MAX_TOKENS);
    for (int i = 0; transport_rank(shaker->transport) == holder && i < tokens; i++)
        deliver(&run.participants[i], 0);

    uint64_t finished = 0;
#pragma omp parallel num_threads(THREADS)
    while (gvt_time(&run.gvt) <= END) {
        if (omp_get_thread_num() == 0)
            poll_network(&run);
        take_turn(&run, &run.participants[omp_get_thread_num()]);
    }
    for (struct participant *participant = run.participants;
         participant < run.participants + THREADS; participant++) {
        finished += participant->finished;
        free(participant->tokens.items);
        pthread_mutex_destroy(&participant->lock);
    }
    gvt_free(&run.gvt);
    transport_sum(shaker->transport, &finished, 1);
    shaker_require(shaker, finished == (uint64_t)tokens,
                   "GVT passed the end before the tokens did");
    return run.rounds;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    struct shaker shaker;
    shaker_open(&shaker, argv[1], argv[2]);
    uint64_t rounds = 0;
    while (shaker_next(&shaker))
        rounds += run_tokens(&shaker);
    if (transport_rank(shaker.transport) == 0)
        printf("%" PRIu64 " rounds\n", rounds);
    transport_close(shaker.transport);
    return EXIT_SUCCESS;
}
