/*
 * All ranks write their pieces under a new tag, then rank 0 replaces the manifest atomically, and
 * only then are the older pieces removed. So one complete checkpoint exists at every moment, even
 * if the job is killed while it writes.
 */
#include "sync/checkpoint/checkpoint.h"

#include "base/clock.h"
#include "base/files.h"
#include "base/hash.h"
#include "sync/checkpoint/unit_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 16 }; /* the size of the blocks in which a piece is hashed */

static struct path unit_path(const struct checkpoints *checkpoints, const char *unit)
{
    return path_printf("%s/%s", checkpoints->folder, unit);
}

static struct path piece_path(const struct checkpoints *checkpoints, const char *unit, uint64_t tag,
                              const struct piece *piece)
{
    return path_printf("%s/%s/%016" PRIx64 "-%d.%s", checkpoints->folder, unit, tag, piece->rank,
                       piece->kind == PIECE_SPATIAL ? "placed" : "loose");
}

enum checkpoint_request checkpoints_requested(const struct checkpoints *checkpoints)
{
    if (!checkpoints)
        return REQUEST_NONE;
    if (atomic_load_explicit(checkpoints->stop, memory_order_relaxed))
        return REQUEST_STOP;
    return clock_seconds() - checkpoints->saved_s >= checkpoints->every_s ? REQUEST_SAVE
                                                                          : REQUEST_NONE;
}

enum checkpoint_request checkpoints_agree(const struct checkpoints *checkpoints,
                                          struct transport *transport)
{
    return checkpoints ? (enum checkpoint_request)transport_max(transport,
                                                                checkpoints_requested(checkpoints))
                       : REQUEST_NONE;
}

bool checkpoints_stop(const struct checkpoints *checkpoints, struct error *error)
{
    error_set(error, ERROR_STOPPED,
              "stopped by a signal, with a checkpoint in %s; run it again with --resume",
              checkpoints->folder);
    return false;
}

/* Returns `piece` with the size and hash of the file, from its current position to its end. */
static struct piece measure(struct piece piece, FILE *file)
{
    char block[BLOCK_BYTES];
    piece.bytes = piece.hash = 0;
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0; piece.bytes += count)
        piece.hash = hash_bytes(piece.hash, block, count);
    return piece;
}

static bool write_piece(struct piece *piece, const char *path,
                        const struct checkpoint_callbacks *callbacks, struct error *error)
{
    FILE *file = fopen(path, "w+b");
    if (file) {
        callbacks->save(callbacks->self, piece->kind, &(struct stream){.file = file});
        if (!ferror(file) && fseek(file, 0, SEEK_SET) == 0)
            *piece = measure(*piece, file);
    }
    if (file && piece->bytes == 0 && !ferror(file)) {
        fclose(file);
        unlink(path);
    } else if (!file || !files_close_synced(file)) {
        return fail_system(error, "cannot write %s: %s; any earlier checkpoint is kept", path,
                           strerror(errno));
    }
    return true;
}

struct piece_collector {
    struct transport *transport;
    struct manifest manifest;
};

static void collect_pieces(void *context, const void *items, size_t count)
{
    struct piece_collector *collector = context;
    for (const struct piece *piece = items; piece < (const struct piece *)items + count; piece++)
        if (piece->bytes > 0)
            LIST_PUSH(collector->transport, &collector->manifest.pieces, *piece);
}

bool checkpoint_write(struct checkpoints *checkpoints, struct transport *transport,
                      const char *unit, struct checkpoint_progress progress,
                      const struct checkpoint_callbacks *callbacks, struct error *error)
{
    const int rank = transport_rank(transport);
    const struct path folder = unit_path(checkpoints, unit);
    uint64_t tag = HASH_NUMBERS(0, clock_seconds(), getpid(), (double)time(NULL));
    if (rank == 0)
        unit_folder_begin(folder.text, tag);
    transport_broadcast(transport, &tag, sizeof tag);
    struct piece pieces[PIECE_KINDS];
    for (int kind = 0; kind < PIECE_KINDS; kind++) {
        pieces[kind] = (struct piece){rank, kind, .extent = callbacks->extent};
        if (!error->kind)
            write_piece(&pieces[kind], piece_path(checkpoints, unit, tag, &pieces[kind]).text,
                        callbacks, error);
    }
    struct piece_collector collector = {transport,
                                        {.head = {.format = (uint64_t)max_int(callbacks->format, 1),
                                                  .tag = tag,
                                                  .progress = progress}}};
    memcpy(collector.manifest.head.fingerprints, checkpoints->fingerprints,
           sizeof checkpoints->fingerprints);
    transport_gather(transport, pieces, PIECE_KINDS, sizeof *pieces, collect_pieces, &collector);
    if (transport_agree(transport, error) && rank == 0)
        manifest_write(&collector.manifest, folder.text, error);
    free(collector.manifest.pieces.items);

    if (rank == 0)
        unit_folder_end(folder.text, tag, !error->kind);
    const bool ok = transport_agree(transport, error);
    checkpoints->saved_s = clock_seconds();
    return ok;
}

/* Reads a unit's manifest, and refuses it if the inputs have changed since it was written. */
static bool open_unit(const struct checkpoints *checkpoints, const char *unit,
                      struct manifest *manifest, struct error *error)
{
    if (!manifest_read(manifest, unit_path(checkpoints, unit).text, error))
        return false;
    for (int i = 0; i < MAX_FINGERPRINTS; i++)
        if (memcmp(&manifest->head.fingerprints[i], &checkpoints->fingerprints[i],
                   sizeof(struct fingerprint)) != 0)
            return fail_input(error,
                              "%s: there has been a change in %.40s since this checkpoint was "
                              "written; undo that, or run without --resume to start afresh",
                              checkpoints->folder,
                              *checkpoints->fingerprints[i].name ? checkpoints->fingerprints[i].name
                                                                 : "the inputs");
    return true;
}

bool checkpoint_find(const struct checkpoints *checkpoints, const char *unit,
                     struct checkpoint_progress *progress, struct error *error)
{
    if (!checkpoints || !manifest_exists(unit_path(checkpoints, unit).text))
        return false;
    struct manifest manifest;
    const bool ok = open_unit(checkpoints, unit, &manifest, error);
    if (ok)
        *progress = manifest.head.progress;
    free(manifest.pieces.items);
    return ok;
}

/* Returns the next name in the folder that could be a unit's, or NULL. `units` may be NULL. */
static const char *next_unit(DIR *units)
{
    for (const struct dirent *entry; units && (entry = readdir(units));)
        if (entry->d_name[0] != '.')
            return entry->d_name;
    return NULL;
}

bool checkpoints_exist(const struct checkpoints *checkpoints, struct error *error)
{
    DIR *units = opendir(checkpoints->folder);
    bool exist = false;
    for (const char *unit; (unit = next_unit(units));) {
        const struct path folder = unit_path(checkpoints, unit);
        const enum unit_state state = unit_folder_state(folder.text);
        exist |= state != UNIT_ABSENT;
        if (error && state == UNIT_COMPLETE)
            checkpoint_find(checkpoints, unit, &(struct checkpoint_progress){0}, error);
        else if (error && state == UNIT_ORPHANED)
            error_set(error, ERROR_INPUT, "%s/manifest: this file is missing; " DAMAGE_ADVICE,
                      folder.text);
    }
    if (units)
        closedir(units);
    return exist;
}

bool checkpoints_have_unit(const char *folder, const char *pattern)
{
    DIR *units = opendir(folder);
    bool found = false;
    for (const char *unit; !found && (unit = next_unit(units));)
        found = fnmatch(pattern, unit, 0) == 0 &&
                unit_folder_state(path_printf("%s/%s", folder, unit).text) != UNIT_ABSENT;
    if (units)
        closedir(units);
    return found;
}

bool checkpoints_read_fingerprints(const struct checkpoints *checkpoints,
                                   struct fingerprint stored[MAX_FINGERPRINTS])
{
    DIR *units = opendir(checkpoints->folder);
    bool found = false;
    for (const char *unit; !found && (unit = next_unit(units));) {
        const struct path folder = unit_path(checkpoints, unit);
        struct manifest manifest = {0};
        found = unit_folder_state(folder.text) == UNIT_COMPLETE &&
                manifest_read(&manifest, folder.text, &(struct error){0});
        memcpy(stored, manifest.head.fingerprints, sizeof manifest.head.fingerprints);
        free(manifest.pieces.items);
    }
    if (units)
        closedir(units);
    return found;
}

void checkpoints_remove(const struct checkpoints *checkpoints)
{
    DIR *units = opendir(checkpoints->folder);
    if (!units)
        return;
    for (const char *unit; (unit = next_unit(units));)
        unit_folder_remove(unit_path(checkpoints, unit).text);
    closedir(units);
    rmdir(checkpoints->folder);
}

void checkpoints_move(const struct checkpoints *checkpoints, const char *destination,
                      struct error *error)
{
    DIR *units = opendir(checkpoints->folder);
    if (!units)
        return;
    for (const char *unit; !error->kind && (unit = next_unit(units));)
        unit_folder_move(unit_path(checkpoints, unit).text,
                         path_printf("%s/%s", destination, unit).text, error);
    closedir(units);
    rmdir(checkpoints->folder);
}

/* Loads a piece, but only after its size and hash have been verified. */
static void read_piece(const struct piece *piece, const char *path,
                       const struct checkpoint_callbacks *callbacks, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: %s; " DAMAGE_ADVICE, path, strerror(errno));
        return;
    }
    const struct piece found = measure(*piece, file);
    rewind(file);
    if (found.bytes != piece->bytes)
        error_set(error, ERROR_INPUT,
                  "%s: this file is damaged: it has %" PRIu64 " bytes, not %" PRIu64
                  "; " DAMAGE_ADVICE,
                  path, found.bytes, piece->bytes);
    else if (found.hash != piece->hash)
        error_set(error, ERROR_INPUT,
                  "%s: this file is damaged: its checksum is wrong; " DAMAGE_ADVICE, path);
    else
        callbacks->load(callbacks->self, piece->kind, &(struct stream){.file = file});
    if (feof(file) || ferror(file) || ftello(file) != (off_t)piece->bytes)
        error_set(error, ERROR_INPUT, "%s: this file does not fit the run; " DAMAGE_ADVICE, path);
    fclose(file);
}

bool checkpoint_read(const struct checkpoints *checkpoints, struct transport *transport,
                     const char *unit, const struct checkpoint_callbacks *callbacks,
                     struct error *error)
{
    struct manifest manifest;
    open_unit(checkpoints, unit, &manifest, error);
    for (size_t i = 0; i < manifest.pieces.count && !error->kind; i++) {
        const struct piece *piece = &manifest.pieces.items[i];
        if (piece->kind == PIECE_GLOBAL
                ? transport_rank(transport) == 0
                : box_overlap(&piece->extent, &callbacks->extent, &(struct box){0}))
            read_piece(piece, piece_path(checkpoints, unit, manifest.head.tag, piece).text,
                       callbacks, error);
    }
    free(manifest.pieces.items);
    return !error->kind;
}
