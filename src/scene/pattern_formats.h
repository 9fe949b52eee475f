/*
 * The readers of the formats that have both cuts in one file. Each leaves a horizontal cut that has
 * rows, or an error. The cuts are unsorted and their `field` is still in dB, since files get the
 * sign wrong, and only both cuts together show that.
 */
#ifndef SRC_SCENE_PATTERN_FORMATS_H
#define SRC_SCENE_PATTERN_FORMATS_H

#include "src/scene/pattern_text.h"

/* An MSI file's rows are losses below its gain. */
bool msi_recognize(struct lines lines);
void msi_read(struct pattern *pattern, struct lines lines, struct error *error);

/* An NSMA file's rows become gains relative to its gain, so they are 0 or negative. */
bool nsma_recognize(struct lines lines);
void nsma_read(struct pattern *pattern, struct lines lines, struct pattern_choice choice,
               struct error *error);

#endif
