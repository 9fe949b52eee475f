/* Reads the user's text files, and resolves the paths that one file gives for others. */
#ifndef SRC_UTIL_INPUT_FILE_H
#define SRC_UTIL_INPUT_FILE_H

#include "src/util/input/node.h"

/*
 * Returns the whole file as encoding_decode() gives it, or NULL if it is unreadable or too large.
 */
char *file_read_text(const char *path, struct error *error);

/* Resolves `path` relative to the folder that holds `file`. The caller frees the result. */
char *path_beside(const char *file, const char *path);

/* This lists all files that a scene names. Their paths last until the list is freed. */
typedef text_list input_files;

/* Records the file that a node names, relative to the file `beside`. The path is never NULL. */
const char *input_files_add(input_files *files, const char *beside, const struct node *node,
                            struct error *error);

/* Compares a file's extension with `ending`, such as ".csv", in any letter case. */
bool path_ends_with(const char *path, const char *ending);

/* Returns the last component of a path. */
const char *path_name(const char *path);

#endif
