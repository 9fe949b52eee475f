/* Folders, and getting files safely onto the disk. */
#ifndef BASE_FILES_H
#define BASE_FILES_H

#include <stdbool.h>
#include <stdio.h>

/* With all above it. A failure shows when the folder is used. */
void files_make_folders(const char *path);

/* False, with errno set, unless all that was written is on the disk. Closes the file either way. */
bool files_close_synced(FILE *file);

/* Makes the folder's present names survive a loss of power, where the file system can. */
void files_sync_folder(const char *path);

/* A file, or a folder with all in it. Follows no link, and leaves what it cannot remove. */
void files_remove(const char *path);

/*
 * Those entries of a folder that match a pattern of the shell, and not `spared`, which may be NULL.
 */
void files_remove_matching(const char *folder, const char *pattern, const char *spared);

/*
 * A file that grows over its limit is then an error like a full disk, and does not end the process.
 */
void files_survive_limits(void);

#endif
