/*
 * A temporary manifest is made before the pieces, and is removed after them. So pieces that have no
 * manifest of either kind were not left by a killed job: their manifest has been lost.
 */
#include "sync/checkpoint/unit_folder.h"

#include "base/files.h"
#include "sync/checkpoint/manifest.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TAG_DIGITS = 16 };

enum file_kind { FILE_FOREIGN, FILE_PIECE, FILE_TEMPORARY };

static enum file_kind kind_of(const char *name)
{
    if (strspn(name, "0123456789abcdef") != TAG_DIGITS || name[TAG_DIGITS] != '-')
        return FILE_FOREIGN;
    const char *rest = name + TAG_DIGITS + 1, *suffix = rest + strspn(rest, "0123456789");
    if (suffix > rest && (strcmp(suffix, ".placed") == 0 || strcmp(suffix, ".loose") == 0))
        return FILE_PIECE;
    return strcmp(rest, "manifest") == 0 ? FILE_TEMPORARY : FILE_FOREIGN;
}

/* Returns the name of the next file of a kind, or NULL. `entries` may be NULL. */
static const char *next_file(DIR *entries, enum file_kind kind)
{
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        if (kind_of(entry->d_name) == kind)
            return entry->d_name;
    return NULL;
}

static bool has_file(const char *folder, enum file_kind kind)
{
    DIR *entries = opendir(folder);
    const bool found = next_file(entries, kind);
    if (entries)
        closedir(entries);
    return found;
}

/* Removes the pieces and then the temporary manifests, with the tag or with any other. */
static void remove_tagged(const char *folder, uint64_t tag, bool has_tag)
{
    for (enum file_kind kind = FILE_PIECE; kind <= FILE_TEMPORARY; kind++) {
        DIR *entries = opendir(folder);
        for (const char *name; (name = next_file(entries, kind));)
            if ((strtoull(name, NULL, 16) == tag) == has_tag)
                unlink(path_printf("%s/%s", folder, name).text);
        if (entries)
            closedir(entries);
    }
}

enum unit_state unit_folder_state(const char *folder)
{
    const bool has_pieces = has_file(folder, FILE_PIECE);
    if (manifest_exists(folder) && (has_pieces || manifest_has_magic(folder)))
        return UNIT_COMPLETE;
    return has_pieces && !has_file(folder, FILE_TEMPORARY) ? UNIT_ORPHANED : UNIT_ABSENT;
}

void unit_folder_begin(const char *folder, uint64_t tag)
{
    files_make_folders(folder);
    FILE *file = fopen(manifest_temporary_path(folder, tag).text, "wb");
    if (file)
        fclose(file);
    files_sync_folder(folder);
}

void unit_folder_end(const char *folder, uint64_t tag, bool is_committed)
{
    remove_tagged(folder, tag, !is_committed);
}

/* The rename withdraws the unit atomically, so one that is half removed is never resumed. */
void unit_folder_remove(const char *folder)
{
    if (unit_folder_state(folder) == UNIT_COMPLETE)
        rename(path_printf("%s/manifest", folder).text, manifest_temporary_path(folder, 0).text);
    else if (!has_file(folder, FILE_PIECE) && !has_file(folder, FILE_TEMPORARY))
        return;
    remove_tagged(folder, 0, false);
    remove_tagged(folder, 0, true);
    rmdir(folder);
}

static void move_file(const char *folder, const char *name, const char *destination,
                      struct error *error)
{
    const struct path path = path_printf("%s/%s", folder, name);
    if (rename(path.text, path_printf("%s/%s", destination, name).text) != 0)
        error_set(error, ERROR_SYSTEM, "cannot move %s aside: %s", path.text, strerror(errno));
}

void unit_folder_move(const char *folder, const char *destination, struct error *error)
{
    const enum unit_state state = unit_folder_state(folder);
    if (state == UNIT_ABSENT)
        return;
    files_make_folders(destination);
    if (state == UNIT_COMPLETE)
        move_file(folder, "manifest", destination, error);
    for (enum file_kind kind = FILE_PIECE; kind <= FILE_TEMPORARY; kind++) {
        DIR *entries = opendir(folder);
        for (const char *name; !error->kind && (name = next_file(entries, kind));)
            move_file(folder, name, destination, error);
        if (entries)
            closedir(entries);
    }
    rmdir(folder);
}
