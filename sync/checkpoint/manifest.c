/*
 * A manifest is written under a temporary name, synced, and renamed into place. A reader trusts
 * nothing in it until the hash matches, except that it reports a newer format as such.
 */
#include "sync/checkpoint/manifest.h"

#include "base/files.h"
#include "base/hash.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_PIECES = 1 << 22 };

static const char magic[] = "ebbwave checkpoint\n";

static uint64_t hash_of(const struct manifest *manifest)
{
    return hash_bytes(hash_bytes(0, &manifest->head, sizeof manifest->head), manifest->pieces.items,
                      manifest->pieces.count * sizeof(struct piece));
}

struct path manifest_temporary_path(const char *folder, uint64_t tag)
{
    return path_printf("%s/%016" PRIx64 "-manifest", folder, tag);
}

bool manifest_write(struct manifest *manifest, const char *folder, struct error *error)
{
    const struct path temporary = manifest_temporary_path(folder, manifest->head.tag);
    const struct path path = path_printf("%s/manifest", folder);
    memcpy(manifest->head.magic, magic, sizeof magic);

    FILE *file = fopen(temporary.text, "wb");
    if (file) {
        fwrite(&manifest->head, sizeof manifest->head, 1, file);
        if (manifest->pieces.count > 0)
            fwrite(manifest->pieces.items, sizeof(struct piece), manifest->pieces.count, file);
        fwrite(&(uint64_t){hash_of(manifest)}, sizeof(uint64_t), 1, file);
        files_sync_folder(folder);
    }
    if (!file || !files_close_synced(file) || rename(temporary.text, path.text) != 0)
        return fail_system(error, "cannot write %s: %s; any earlier checkpoint is kept", path.text,
                           strerror(errno));
    files_sync_folder(folder);
    return true;
}

bool manifest_exists(const char *folder)
{
    return access(path_printf("%s/manifest", folder).text, F_OK) == 0;
}

bool manifest_has_magic(const char *folder)
{
    char start[sizeof magic];
    files_read_start(path_printf("%s/manifest", folder).text, start, sizeof start);
    return strcmp(start, magic) == 0;
}

static bool read_and_verify(struct manifest *manifest, FILE *file)
{
    struct stat status;
    uint64_t hash = 0;
    if (fread(&manifest->head, sizeof manifest->head, 1, file) != 1 ||
        fstat(fileno(file), &status) != 0)
        return false;
    const size_t count = ((size_t)status.st_size - sizeof manifest->head) / sizeof(struct piece);
    manifest->pieces.items = count < MAX_PIECES ? calloc(count + 1, sizeof(struct piece)) : NULL;
    if (!manifest->pieces.items)
        return false;
    manifest->pieces.count = fread(manifest->pieces.items, sizeof(struct piece), count, file);
    return fread(&hash, sizeof hash, 1, file) == 1 && fgetc(file) == EOF &&
           hash == hash_of(manifest);
}

bool manifest_read(struct manifest *manifest, const char *folder, struct error *error)
{
    const struct path path = path_printf("%s/manifest", folder);
    *manifest = (struct manifest){0};
    FILE *file = fopen(path.text, "rb");
    if (!file)
        return fail_input(error, "%s: %s", path.text, strerror(errno));
    const bool is_intact = read_and_verify(manifest, file);
    fclose(file);
    if (memcmp(manifest->head.magic, magic, sizeof magic) == 0 &&
        manifest->head.format > CHECKPOINT_FORMAT)
        return fail_input(
            error, "%s: this checkpoint has format %" PRIu64 ", and this release reads up to %d",
            path.text, manifest->head.format, CHECKPOINT_FORMAT);
    if (!is_intact)
        return fail_input(error, "%s: this file is damaged; " DAMAGE_ADVICE, path.text);
    return true;
}
