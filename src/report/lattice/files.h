/* What a lattice run writes. */
#ifndef SRC_REPORT_LATTICE_FILES_H
#define SRC_REPORT_LATTICE_FILES_H

#include "src/solvers/lattice_scene/lattice.h"

/* probes.csv, of a struct lattice_job. */
void probes_write(FILE *out, const void *content);

/* The sections of the page. */
void lattice_sections_write(FILE *out, const struct lattice_job *job);

#endif
