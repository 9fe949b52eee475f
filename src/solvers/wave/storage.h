/* What a problem's meters and traces have gathered, in a checkpoint. */
#ifndef SRC_SOLVERS_WAVE_STORAGE_H
#define SRC_SOLVERS_WAVE_STORAGE_H

#include "src/solvers/wave/problem.h"
#include "sync/checkpoint/checkpoint.h"

/* With all tiles at `step`. */
void problem_save(const struct wave_problem *problem, int step, enum piece_kind kind,
                  struct stream *stream);

/* The meters must be in the order of a meter set. Those of other ranks are passed over. */
void problem_load(struct wave_problem *problem, enum piece_kind kind, struct stream *stream);

#endif
