/*
 * Saves and loads what a problem's probes and traces have accumulated, as part of a checkpoint. The
 * field itself is saved by the scheduler. Both functions take a struct wave_problem, and fit the
 * callbacks of struct tile_run.
 */
#ifndef SRC_SOLVERS_WAVE_STORAGE_H
#define SRC_SOLVERS_WAVE_STORAGE_H

#include "src/solvers/wave/problem.h"
#include "sync/checkpoint/checkpoint.h"

/* Writes the probes to a spatial piece, or the traces to any other. All tiles must be at `step`. */
void problem_save(void *self, int step, enum piece_kind kind, struct stream *stream);

/*
 * Reads one piece, and skips the probes of other ranks. The problem's probes must be sorted as in a
 * probe set.
 */
void problem_load(void *problem, enum piece_kind kind, struct stream *stream);

#endif
