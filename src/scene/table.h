/* CSV files, row by row, as the same kind of map that a scene would hold. */
#ifndef SRC_SCENE_TABLE_H
#define SRC_SCENE_TABLE_H

#include "src/scene/node.h"

/*
 * Calls `take` for each row, until there is an error. The row's keys are the header's names in
 * lower case; empty cells are left out. The separator is the comma, semicolon or tab that comes
 * first in the header. `path` must outlive any origin that `take` keeps.
 */
bool table_read(const char *path, void (*take)(void *context, const struct node *row),
                void *context, struct error *error);

#endif
