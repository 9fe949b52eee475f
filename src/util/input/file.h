/* Reading the user's text files. */
#ifndef SRC_UTIL_INPUT_FILE_H
#define SRC_UTIL_INPUT_FILE_H

#include "src/util/input/node.h"

/* The whole file as encoding_decode() gives it. NULL if it cannot be read, or is too large. */
char *file_read_text(const char *path, struct error *error);

/* `path` as seen from the folder that holds `file`, to be freed. */
char *path_beside(const char *file, const char *path);

/* All files that a scene names. Their paths last until input_files_free(). */
typedef text_list input_files;

/* Notes the file that a node names, as seen from the file `beside`. Never NULL. */
const char *input_files_add(input_files *files, const char *beside, const struct node *node,
                            struct error *error);
#define input_files_free text_list_free

/* In any letter case. `ending` is like ".csv". */
bool path_ends_with(const char *path, const char *ending);

/* Without its folder. */
const char *path_name(const char *path);

#endif
