/*
 * The memory and the work of each simulated rank. The linker redirects the product's allocations to
 * ledger.c, and the compiler can report each basic block that it runs.
 */
#ifndef PERF_SIMULATION_LEDGER_H
#define PERF_SIMULATION_LEDGER_H

#include <stdint.h>

struct account {
    int64_t bytes, peak_bytes; /* of the heap and the pools, without packets */
    int64_t packets_sent, gvt_packets_sent;
    int64_t blocks; /* it stays 0 unless the scheduler was compiled to report them */
};

/* Starts to count, with an empty account for each rank. */
void ledger_open(int ranks);

struct account *ledger_account(int rank);

#endif
