/* Draws a model's plots and maps as SVG, which needs no graphics library on a compute node. */
#ifndef SRC_RUNTIME_LIBRARY_SVG_H
#define SRC_RUNTIME_LIBRARY_SVG_H

#include "include/ebbwave_files.h"

#include <stdio.h>

/* These callbacks of folder_write() take a struct ebb_plot and a struct ebb_map. */
void svg_write_plot(FILE *out, const void *content);
void svg_write_map(FILE *out, const void *content);

#endif
