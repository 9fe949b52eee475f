/*
 * The results that only a lattice scene has: the voltage at each probe and step, as a table and as
 * charts.
 */
#ifndef SRC_REPORT_LATTICE_FILES_H
#define SRC_REPORT_LATTICE_FILES_H

#include "src/solvers/lattice_scene/lattice.h"

/* Writes probes.csv from a struct lattice_job, as a callback of folder_write(). */
void probes_write(FILE *out, const void *content);

/* Writes the lattice's sections of report.html. */
void lattice_sections_write(FILE *out, const struct lattice_job *job);

#endif
