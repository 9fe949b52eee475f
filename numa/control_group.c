/*
 * /proc/self/cgroup names the process's group in each hierarchy, and /proc/self/mountinfo says
 * which part of a hierarchy is mounted where. A container may see only the part from its own group
 * down. Batch systems limit the job's group, which is an ancestor of the process's.
 */
#include "numa/control_group.h"

#include "base/files.h"

#include <stdlib.h>
#include <string.h>

struct mount {
    int version;      /* 0 unless this is a hierarchy that can limit memory */
    char *top, *path; /* the group that is mounted, and where */
};

static bool lists_memory(const char *list)
{
    return strstr(path_printf(",%s,", list).text, ",memory,") != NULL;
}

/* The kernel writes spaces and backslashes in a mount's paths as octal escapes. */
static char *unescape(char *text)
{
    char *to = text;
    for (const char *from = text; *from; to++) {
        const bool is_escape = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to =
            (char)(is_escape ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        from += is_escape ? 4 : 1;
    }
    *to = '\0';
    return text;
}

/* A line is "ID PARENT DEVICE TOP PATH OPTIONS... - TYPE SOURCE OPTIONS". */
static struct mount parse_mount(char *line)
{
    char *rest = strstr(line, " - cgroup"), *fields[5] = {0};
    if (!rest)
        return (struct mount){0};
    *rest = '\0';
    rest += strlen(" - ");
    for (int i = 0; i < 5; i++)
        fields[i] = strsep(&line, " ");
    const char *type = strsep(&rest, " ");
    strsep(&rest, " ");
    if (!fields[4] || !rest)
        return (struct mount){0};
    const int version = strcmp(type, "cgroup2") == 0 ? 2 : lists_memory(strsep(&rest, "\n"));
    return (struct mount){version, unescape(fields[3]), unescape(fields[4])};
}

/* A line is "ID:CONTROLLERS:GROUP", with no controllers in version 2. */
static struct path own_group(const char *root, int version)
{
    struct path group = {""};
    FILE *file = fopen(path_printf("%s/proc/self/cgroup", root).text, "r");
    if (!file)
        return group;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest && (version == 2 ? !*controllers : lists_memory(controllers)))
            group = path_printf("%s", strsep(&rest, "\n"));
    }
    fclose(file);
    return group;
}

/* Lowers `bytes` to the number that follows `key` in a file. "max" counts as a missing file does.
 */
static uint64_t lower_to_file(uint64_t bytes, const char *folder, const char *name, const char *key)
{
    char text[4096];
    files_read_start(path_printf("%s/%s", folder, name).text, text, sizeof text);
    const char *found = strstr(text, key);
    const uint64_t limit = found ? strtoull(found + strlen(key), NULL, 10) : 0;
    return limit > 0 && limit < bytes ? limit : bytes;
}

/*
 * Above memory.high a process is not killed, but is throttled until it hardly moves. Version 1
 * also states the limit of the ancestors that are not mounted.
 */
static uint64_t lower_to_group(uint64_t bytes, const char *folder, int version)
{
    if (version == 2)
        return lower_to_file(lower_to_file(bytes, folder, "memory.max", ""), folder, "memory.high",
                             "");
    bytes = lower_to_file(bytes, folder, "memory.limit_in_bytes", "");
    return lower_to_file(bytes, folder, "memory.stat", "hierarchical_memory_limit ");
}

static uint64_t lower_to_hierarchy(uint64_t bytes, const char *root, const struct mount *mount)
{
    struct path group = own_group(root, mount->version);
    const size_t top = strcmp(mount->top, "/") == 0 ? 0 : strlen(mount->top);
    if (strncmp(group.text, mount->top, top) != 0 || (group.text[top] && group.text[top] != '/'))
        return bytes; /* this mount shows other groups */
    char *below = group.text + top;
    for (char *end = below + strlen(below); end; end = strrchr(below, '/')) {
        *end = '\0';
        bytes = lower_to_group(bytes, path_printf("%s%s%s", root, mount->path, below).text,
                               mount->version);
    }
    return bytes;
}

uint64_t control_group_memory_bytes(const char *root)
{
    uint64_t bytes = UINT64_MAX;
    FILE *mounts = fopen(path_printf("%s/proc/self/mountinfo", root).text, "r");
    if (!mounts)
        return bytes;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, mounts) > 0;) {
        const struct mount mount = parse_mount(line);
        if (mount.version)
            bytes = lower_to_hierarchy(bytes, root, &mount);
    }
    free(line);
    fclose(mounts);
    return bytes;
}
