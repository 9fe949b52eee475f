/*
 * Simulated processors. Each is a coroutine with a clock of its own, and stands for one thread of
 * one rank. The processor with the earliest clock runs next, so a simulation never depends on the
 * host's own timing.
 */
#ifndef PERF_SIMULATION_PROCESSORS_H
#define PERF_SIMULATION_PROCESSORS_H

#include <stdbool.h>
#include <stddef.h>
#include <ucontext.h>

enum activity { ACTIVITY_COMPUTE, ACTIVITY_COMMUNICATION, ACTIVITY_WAITING, ACTIVITIES };

struct processor {
    int rank, thread, threads;
    void (*run)(void *context);
    void *context;

    double now_s;
    double spent_s[ACTIVITIES];
    int idle_polls; /* the polls since it last computed or communicated */

    /* Only processors.c uses the remaining fields. */
    double due_s;
    size_t place; /* its index in the heap, or 0 if it is not in it */
    ucontext_t registers;
    void *stack;
};

/* Returns the processor that is running, or NULL outside processors_run(). */
struct processor *processor_running(void);

/* Schedules a processor whose fields up to `now_s` are set. It must stay where it is. */
void processor_start(struct processor *processor);

/* Frees the stack of a processor whose function has returned. */
void processor_end(struct processor *processor);

/* Runs the processors until none is due any more. */
void processors_run(void);

/* Advances the running processor's clock. */
void processor_spend(enum activity activity, double seconds);

/* Lets all others run until they are at most `lookahead_s` behind the running processor. */
void processor_let_others_catch_up(double lookahead_s);

/* Suspends the running processor until a time, which may be infinite, or until it is woken. */
void processor_sleep(double until_s);

/* Makes a suspended processor go on no later than the given time. */
void processor_wake(struct processor *processor, double at_s);

#endif
