/* Planning and running a radio scene. */
#ifndef SRC_RADIO_RADIO_H
#define SRC_RADIO_RADIO_H

#include "src/radio/coverage.h"

/* It points into itself, so it must stay where it was planned. */
struct radio_job {
    struct world world;
    struct plan plan;
    struct levels levels;     /* after the run, like the next */
    struct coverage coverage; /* on rank 0 */
};

/* Reads all inputs. The job needs radio_free() even after a failure. */
bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error);

/* After planning: what its checkpoints depend on, beside the text of the scene. */
void radio_add_fingerprints(const struct radio_job *job,
                            struct fingerprint fingerprints[MAX_FINGERPRINTS]);

/* Collective. */
bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error);

void radio_free(struct radio_job *job);

#endif
