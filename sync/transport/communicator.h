/* For parallel I/O, whose libraries need the ranks as MPI names them. */
#ifndef SYNC_TRANSPORT_COMMUNICATOR_H
#define SYNC_TRANSPORT_COMMUNICATOR_H

#include "sync/transport/transport.h"

#include <mpi.h>

MPI_Comm transport_communicator(const struct transport *transport);

#endif
