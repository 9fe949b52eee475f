/*
 * What ebb_main() and ebb_stencil_main() add to a simulation: the command line, the help, and the
 * printing of results and errors.
 */
#ifndef SRC_RUNTIME_LIBRARY_PROGRAM_H
#define SRC_RUNTIME_LIBRARY_PROGRAM_H

#include "src/runtime/library/simulation.h"

/* Configures a new simulation from the command line, runs and destroys it. Returns the exit status.
 */
int program_main(struct ebb_simulation *simulation, int argc, char **argv);

#endif
