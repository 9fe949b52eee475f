/* A file is read whole into a growing buffer, so pipes work too, up to a limit on its size. */
#include "src/util/input/file.h"

#include "src/util/input/encoding.h"
#include "src/util/input/values.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_FILE_BYTES = 256 << 20 };

/*
 * A list of sites names the same few antenna files over and over, so this many of the latest paths
 * are searched for a repeat.
 */
enum { REMEMBERED_FILES = 100 };

static char *read_bytes(const char *path, size_t *size, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: %s", path, strerror(errno));
        return NULL;
    }
    char *bytes = NULL;
    size_t capacity = 0;
    struct stat status;
    const bool is_large = fstat(fileno(file), &status) == 0 && status.st_size > MAX_FILE_BYTES;
    for (*size = is_large ? SIZE_MAX : 0; *size == capacity && *size <= MAX_FILE_BYTES;) {
        bytes = allocated(list_grow(bytes, &capacity, 1));
        *size += fread(bytes + *size, 1, capacity - *size, file);
    }
    const char *problem = ferror(file) ? strerror(errno) : NULL;
    if (*size > MAX_FILE_BYTES)
        problem = "the file is larger than the limit of 256 MiB";
    fclose(file);
    if (!problem)
        return bytes;
    error_set(error, ERROR_INPUT, "%s: %s", path, problem);
    free(bytes);
    return NULL;
}

char *file_read_text(const char *path, struct error *error)
{
    size_t size = 0;
    char *bytes = read_bytes(path, &size, error);
    char *text = bytes ? encoding_decode(bytes, size, path, error) : NULL;
    free(bytes);
    return text;
}

char *path_beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    int folder_length = slash && path[0] != '/' ? (int)(slash - file) + 1 : 0;
    return text_printf("%.*s%s", folder_length, file, path);
}

const char *input_files_add(input_files *files, const char *beside, const struct node *node,
                            struct error *error)
{
    char *path = path_beside(beside, value_text(node, "", error));
    for (size_t i = files->count; i-- > 0 && files->count - i < REMEMBERED_FILES;) {
        if (strcmp(files->items[i], path) == 0) {
            free(path);
            return files->items[i];
        }
    }
    return LIST_ADD(files, path);
}

bool path_ends_with(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
