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

struct player {
    pthread_mutex_t lock;
    LIST(double) tokens;
    struct gvt_member member;
    uint64_t random;
    uint64_t finished; /* tokens that went past the end here */
};

struct game {
    struct shaker *shaker;
    struct gvt gvt;
    uint64_t rounds;
    struct player players[THREADS];
};

static void hand_to(struct player *player, double time)
{
    pthread_mutex_lock(&player->lock);
    LIST_ADD(&player->tokens, time);
    pthread_mutex_unlock(&player->lock);
}

static void pass_on(struct game *game, struct player *player, double time)
{
    struct transport *transport = game->shaker->transport;
    if (next_random(&player->random) < 0.7) {
        hand_to(&game->players[(int)(THREADS * next_random(&player->random))], time);
        fast_gvt_sent(&game->gvt.threads, &player->member, time);
        return;
    }
    const int rank = (int)(transport_ranks(transport) * next_random(&player->random));
    struct packet *packet = transport_packet(transport, CHANNEL_MODEL, rank);
    packet->used = sizeof time;
    memcpy(packet->bytes, &time, sizeof time);
    gvt_depart(&game->gvt, packet, time);
    transport_send(transport, packet);
}

static void poll_network(struct game *game)
{
    struct transport *transport = game->shaker->transport;
    for (struct packet *packet; (packet = transport_receive(transport, CHANNEL_MODEL, ANY_RANK));) {
        double time = 0;
        memcpy(&time, packet->bytes, sizeof time);
        hand_to(&game->players[(int)time % THREADS], time);
        gvt_arrive(&game->gvt, packet->band);
        transport_recycle(transport, packet);
    }
    game->rounds += gvt_poll(&game->gvt, THREADS, END);
}

/* The yields invite the others into the gaps of the protocol. */
static void take_turn(struct game *game, struct player *player)
{
    const unsigned round = fast_gvt_look(&game->gvt.threads);
    pthread_mutex_lock(&player->lock);
    const double time = player->tokens.count ? player->tokens.items[--player->tokens.count] : NAN;
    double pending = INFINITY;
    for (size_t i = 0; i < player->tokens.count; i++)
        pending = fmin(pending, player->tokens.items[i]);
    pthread_mutex_unlock(&player->lock);

    sched_yield();
    shaker_require(game->shaker, !(time < gvt_time(&game->gvt)), "GVT has passed a token");
    const double next = time + floor(3 * next_random(&player->random));
    if (next <= END)
        pass_on(game, player, next);
    player->finished += next > END;
    fast_gvt_report(&game->gvt.threads, &player->member, round, pending);
}

static uint64_t play(struct shaker *shaker)
{
    struct game game = {.shaker = shaker};
    gvt_init(&game.gvt, shaker->transport);
    for (struct player *player = game.players; player < game.players + THREADS; player++) {
        pthread_mutex_init(&player->lock, NULL);
        player->random = (uint64_t)(0x1p53 * next_random(&shaker->own));
    }
    const int holder = shaker_choose(shaker, transport_ranks(shaker->transport));
    const int tokens = 1 + shaker_choose(shaker, MAX_TOKENS);
    for (int i = 0; transport_rank(shaker->transport) == holder && i < tokens; i++)
        hand_to(&game.players[i], 0);

    uint64_t finished = 0;
#pragma omp parallel num_threads(THREADS)
    while (gvt_time(&game.gvt) <= END) {
        if (omp_get_thread_num() == 0)
            poll_network(&game);
        take_turn(&game, &game.players[omp_get_thread_num()]);
    }
    for (struct player *player = game.players; player < game.players + THREADS; player++) {
        finished += player->finished;
        free(player->tokens.items);
        pthread_mutex_destroy(&player->lock);
    }
    gvt_free(&game.gvt);
    transport_sum(shaker->transport, &finished, 1);
    shaker_require(shaker, finished == (uint64_t)tokens,
                   "GVT passed the end before the tokens did");
    return game.rounds;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    struct shaker shaker;
    shaker_open(&shaker, argv[1], argv[2]);
    uint64_t rounds = 0;
    while (shaker_next(&shaker))
        rounds += play(&shaker);
    if (transport_rank(shaker.transport) == 0)
        printf("%" PRIu64 " rounds\n", rounds);
    transport_close(shaker.transport);
    return EXIT_SUCCESS;
}
