/*
 * Exposes a transport's MPI communicator, which libraries for parallel I/O need. It is a separate
 * header so that no other user of the transport sees mpi.h.
 */
#ifndef SYNC_TRANSPORT_COMMUNICATOR_H
#define SYNC_TRANSPORT_COMMUNICATOR_H

#include "sync/transport/transport.h"

#include <mpi.h>

MPI_Comm transport_communicator(const struct transport *transport);

#endif
