/*
 * The file is NAME.partial, or NAME.partial.2 and so on if that is taken, since a checkpoint that
 * was set aside may need the older one. Its hash is FNV-1a, which does not depend on the pieces in
 * which the bytes come.
 */
#include "sync/events/output_file.h"

#include "sync/checkpoint/manifest.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const uint64_t empty_hash = 0xcbf29ce484222325U;

static uint64_t extend_hash(uint64_t hash, const unsigned char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ bytes[i]) * 0x100000001b3U;
    return hash;
}

unsigned char *output_bytes_extend(output_bytes *list, size_t count, struct transport *transport)
{
    while (list->capacity - list->count <= count)
        list->items = transport_check_alloc(transport, list_grow(list->items, &list->capacity, 1));
    list->count += count;
    return list->items + list->count - count;
}

static bool open_numbered(struct output_file *output, const char *folder, const char *name,
                          const char *mode)
{
    const uint64_t number = output->extent.number;
    free(output->path);
    output->path = strdup((number > 1 ? path_printf("%s/%s.partial.%" PRIu64, folder, name, number)
                                      : path_printf("%s/%s.partial", folder, name))
                              .text);
    output->file = output->path ? fopen(output->path, mode) : NULL;
    return output->file != NULL;
}

bool output_file_create(struct output_file *output, const char *folder, const char *name,
                        struct error *error)
{
    output->extent = (struct output_extent){.number = 1, .hash = empty_hash};
    for (; !open_numbered(output, folder, name, "wbxe"); output->extent.number++)
        if (errno != EEXIST)
            return fail_system(error, "cannot write %s/%s: %s", folder, name, strerror(errno));
    return true;
}

bool output_file_reopen(struct output_file *output, const char *folder, const char *name,
                        struct error *error)
{
    if (!open_numbered(output, folder, name, "r+be"))
        return fail_input(error, "%s: %s; " DAMAGE_ADVICE, output->path ? output->path : name,
                          strerror(errno));
    unsigned char block[1 << 16];
    uint64_t left = output->extent.bytes, hash = empty_hash;
    for (size_t count = 1; left > 0 && count > 0; left -= count) {
        count = fread(block, 1, left < sizeof block ? left : sizeof block, output->file);
        hash = extend_hash(hash, block, count);
    }
    if (left > 0 || hash != output->extent.hash)
        return fail_input(error,
                          "%s: this file is damaged: it is not what the checkpoint "
                          "recorded; " DAMAGE_ADVICE,
                          output->path);
    if (fseeko(output->file, (off_t)output->extent.bytes, SEEK_SET) != 0 ||
        ftruncate(fileno(output->file), (off_t)output->extent.bytes) != 0)
        return fail_system(error, "cannot write %s: %s", output->path, strerror(errno));
    return true;
}

void output_file_write(struct output_file *output, const unsigned char *bytes, size_t count)
{
    fwrite_unlocked(bytes, 1, count, output->file);
    output->extent.bytes += count;
    output->extent.hash = extend_hash(output->extent.hash, bytes, count);
}

bool output_file_flush(struct output_file *output, bool syncs, struct error *error)
{
    if (fflush(output->file) != 0 || ferror(output->file) ||
        (syncs && fsync(fileno(output->file)) != 0))
        return fail_system(error, "cannot write %s: %s", output->path, strerror(errno));
    return true;
}

/* A link leaves the file to a checkpoint until the results are in place, where links exist. */
bool output_file_publish(struct output_file *output, const char *path, struct error *error)
{
    if (!output_file_flush(output, true, error))
        return false;
    if (link(output->path, path) != 0 && (errno == EEXIST || rename(output->path, path) != 0))
        return fail_system(error, "cannot write %s: %s", path, strerror(errno));
    return true;
}

void output_file_close(struct output_file *output, bool needs_file)
{
    if (output->file)
        fclose(output->file);
    if (output->file && !needs_file)
        unlink(output->path);
    free(output->path);
    free(output->waiting.items);
    *output = (struct output_file){0};
}
