/*
 * The private state of a transport, which the files of this folder share. Each packet lies in an
 * envelope, which holds its MPI request and links it into a queue.
 */
#ifndef SYNC_TRANSPORT_STATE_H
#define SYNC_TRANSPORT_STATE_H

#include "sync/transport/transport.h"

#include <mpi.h>
#include <pthread.h>

enum { TAG_PACKET, TAG_GATHER };

struct envelope {
    MPI_Request request;
    double due_s; /* when a delayed packet may be seen */
    struct envelope *next;
    struct packet *packet; /* it follows the envelope in the same allocation */
};

struct envelope_queue {
    struct envelope *head, *tail;
};

struct transport {
    MPI_Comm world, node;
    int rank, ranks, ranks_on_node;
    bool allows_threads, owns_mpi;
    bool is_self; /* see transport_self() */

    pthread_mutex_t lock; /* guards the MPI calls on packets, and the fields below */
    struct envelope_queue sending, arriving, arrived[CHANNELS];
    struct envelope *spare;
    int spare_count;
    struct delay_injection delay_injection;
};

/* Completes the sends, and frees all packets. */
void packets_release(struct transport *transport);

#endif
