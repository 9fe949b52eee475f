/*
 * A program that embeds models through the public headers alone. Its argument names a scenario,
 * which prints nothing and returns if all is well. tests/src/runtime/embedding_test.c runs them.
 */
#ifndef TESTS_SRC_RUNTIME_HOST_HOST_H
#define TESTS_SRC_RUNTIME_HOST_HOST_H

#include <ebbwave_mpi.h>

#define CHECK(condition) check_at(condition, #condition, __FILE__, __LINE__)
void check_at(bool holds, const char *condition, const char *file, int line);

/* Checks a call's status, and that the simulation's error then holds `cause`. */
void check_error(const struct ebb_simulation *simulation, enum ebb_status status,
                 enum ebb_status wanted, const char *cause);

#define SETTINGS(...) (&(struct ebb_settings){__VA_ARGS__})
#define VALUES(...) ((const struct ebb_value[]){__VA_ARGS__, {0}})

/*
 * Each process of the ring has one event at every whole time from 1, and counts those in its state,
 * in a total and in a tally. The total is doubled by summarize().
 */
enum { RING_SIZE = 12, RING_END = 40 };
extern const struct ebb_model ring;
extern double ring_size, ring_stop_at, ring_signal_at; /* its options */

/* The wave starts in one cell, and its tiles sleep until it reaches them. */
enum { WAVE_X = 90, WAVE_Y = 18, WAVE_Z = 5, WAVE_STEPS = 42 };
extern const struct ebb_stencil wave;

/* These configure a simulation, and run one to its end and destroy it. Both expect success. */
struct ebb_simulation *configured(struct ebb_simulation *simulation,
                                  const struct ebb_settings *settings);
uint64_t checksum_at_end(struct ebb_simulation *simulation);

/* Returns the ring's checksum from an unbroken run with these settings. */
uint64_t ring_checksum(const struct ebb_settings *settings);

void pauses_of_events(void);
void pauses_of_stencil(void);
void endings_and_errors(void);
void checkpoints_and_signals(void);
void process_is_left_alone(void);
void calls_from_parallel_regions(void);
void profiles(void);
void main_twice(void);
void main_twice_in_mpi(void);
void communicators(void);
void low_thread_level(void);
void released_program(void);

#endif
