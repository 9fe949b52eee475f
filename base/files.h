/*
 * Making and removing folders, and getting files safely onto the disk. Both the result folder and
 * the checkpoints build on these.
 */
#ifndef BASE_FILES_H
#define BASE_FILES_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

/* A path is returned by value. One that is cut short is still too long for the system to accept. */
struct path {
    char text[PATH_MAX + 1];
};

struct path path_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reads the start of a file as a string, and returns `text`. It is empty if the file is unreadable.
 */
char *files_read_start(const char *path, char *text, size_t room);

/* Makes a folder and its parents. A failure is not reported here, but when the folder is used. */
void files_make_folders(const char *path);

/*
 * Flushes, syncs and closes a file. Returns false, with errno set, unless all that was written is
 * on the disk. The file is closed either way.
 */
bool files_close_synced(FILE *file);

/* Makes the folder's present names survive a loss of power, where the file system can. */
void files_sync_folder(const char *path);

/* Removes a file, or a folder with its contents. It follows no link, and ignores failures. */
void files_remove(const char *path);

/* Removes the entries of a folder that match the glob `pattern`. */
void files_remove_matching(const char *folder, const char *pattern);

/*
 * Ignores SIGXFSZ, so that exceeding the limit on file size is a write error, like a full disk, and
 * does not kill the process.
 */
void files_ignore_size_limit_signal(void);

#endif
