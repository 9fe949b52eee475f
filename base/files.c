/*
 * The file-system helpers, on POSIX calls. Paths are built in fixed buffers, so nothing here can
 * fail for lack of memory.
 */
#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <ftw.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct path path_printf(const char *format, ...)
{
    struct path path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

char *files_read_start(const char *path, char *text, size_t room)
{
    FILE *file = fopen(path, "rb");
    text[file ? fread(text, 1, room - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
    return text;
}

void files_make_folders(const char *path)
{
    struct path partial = path_printf("%s/", path);
    for (char *slash = strchr(partial.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(partial.text, 0777);
        *slash = '/';
    }
}

bool files_close_synced(FILE *file)
{
    const bool is_synced = fflush(file) == 0 && !ferror(file) && fsync(fileno(file)) == 0;
    const int cause = errno;
    const bool is_closed = fclose(file) == 0;
    if (!is_synced)
        errno = cause;
    return is_synced && is_closed;
}

void files_sync_folder(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    fsync(descriptor);
    close(descriptor);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void files_remove(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void files_remove_matching(const char *folder, const char *pattern)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));)
        if (fnmatch(pattern, entry->d_name, FNM_PERIOD) == 0)
            files_remove(path_printf("%s/%s", folder, entry->d_name).text);
    closedir(entries);
}

void files_ignore_size_limit_signal(void)
{
    signal(SIGXFSZ, SIG_IGN);
}
