/*
 * The files in the folder of one unit. A user may keep other files there, so ours are known by
 * their names, and no others are removed or moved.
 */
#ifndef SYNC_CHECKPOINT_UNIT_FOLDER_H
#define SYNC_CHECKPOINT_UNIT_FOLDER_H

#include "base/error.h"

#include <stdint.h>

enum unit_state {
    UNIT_ABSENT,   /* no checkpoint was ever completed here */
    UNIT_COMPLETE, /* it has a manifest, which may be damaged */
    UNIT_ORPHANED, /* it has pieces, and has lost their manifest */
};

enum unit_state unit_folder_state(const char *folder);

/* Makes the folder, and marks it as being written until the manifest with this tag is in place. */
void unit_folder_begin(const char *folder, uint64_t tag);

/* Removes the files of all other tags if the one given was committed, and otherwise its own. */
void unit_folder_end(const char *folder, uint64_t tag, bool is_committed);

/* These two also remove the folder, if they leave it empty. */
void unit_folder_remove(const char *folder);
void unit_folder_move(const char *folder, const char *destination, struct error *error);

#endif
