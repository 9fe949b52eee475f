#include "src/scene/file.h"

#include "src/scene/values.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 256 << 20 };

static char *read_bytes(const char *path, size_t *size, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: %s", path, strerror(errno));
        return NULL;
    }
    char *bytes = NULL;
    size_t capacity = 0;
    for (*size = 0; *size == capacity && *size <= MAX_FILE_BYTES;) {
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

/* Going from UTF-8 to UTF-8 validates it. Returns false where it stopped short of the end. */
static bool convert(char *bytes, size_t size, char *text, size_t capacity)
{
    bool wide = size >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2));
    if (size >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
        bytes += 3;
        size -= 3;
    }
    iconv_t converter = iconv_open("UTF-8", wide ? "UTF-16" : "UTF-8");
    char *end = text;
    iconv(converter, &bytes, &size, &end, &capacity);
    iconv_close(converter);
    return size == 0 && text + strlen(text) == end;
}

char *file_read_text(const char *path, struct error *error)
{
    size_t size = 0;
    char *bytes = read_bytes(path, &size, error);
    if (!bytes)
        return NULL;
    char *text = allocate(2 * size + 1, 1);
    bool valid = convert(bytes, size, text, 2 * size);
    free(bytes);
    if (valid)
        return text;

    struct origin origin = {path, 1, 0};
    for (const char *c = text; *c; c++)
        origin.line += *c == '\n';
    error_at(error, origin, "this is not UTF-8 text; save the file as UTF-8");
    free(text);
    return NULL;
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
    LIST_ADD(files, path_beside(beside, value_text(node, "", error)));
    return files->items[files->count - 1];
}

void input_files_free(input_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i]);
    free(files->items);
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
