/*
 * The table of shared options, and the parsing of their values. The table is in the order of enum
 * setting.
 */
#include "src/runtime/engine/settings.h"

#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct flag flags[SETTINGS] = {
    {"output", "DIR", "the folder for the results"},
    {"threads", "N", "for each rank; default: OMP_NUM_THREADS, or the rank's cores"},
    {"sync", "MODE", "auto, stepped, conservative, optimistic or mixed"},
    {"simd", "NAME", "auto, scalar, sse2, avx2, avx512 or neon"},
    {"grid", "PxQxR", "the ranks along x, y and z, starting with equal blocks"},
    {"groups", "N", "groups of ranks that run transmitters side by side"},
    {"balance", "on|off|cyclic", "whether work moves to where there is less of it; default: on"},
    {"halo-depth", "N|auto", "the steps from one exchange of halos to the next; default: auto"},
    {"rollback-memory", "SIZE", "for each rank, such as 500MB; a rank that reaches it waits"},
    {"delay", "SECONDS", "hold back every message between ranks, to study a slower network"},
    {"checkpoint-every", "SECONDS", "save the state this often; SIGTERM and SIGUSR1 always do"},
    {"resume", NULL, "go on from the folder's checkpoint, if it has one"},
    {"profile", NULL, "show where each thread's time goes, with PAPI's counters"},
    {"counters", "A,B", "further PAPI events for the profile"},
    {"trace", NULL, "also write a timeline for Perfetto"},
    {"quiet", NULL, "print warnings and errors only"},
    {"help", NULL, "print this"},
};

static void set_grid(struct settings *settings, const char *text, struct error *error)
{
    const char *next = text;
    for (int axis = 0; axis < AXES; axis++) {
        char *end;
        long count = strtol(next, &end, 10);
        if (count < 1 || count > 100000 || *end != (axis == Z ? '\0' : 'x')) {
            error_at(error, command_line, "--grid must be like 4x2x1, not '%.60s'", text);
            return;
        }
        settings->ranks[axis] = (int)count;
        next = end + 1;
    }
}

static void set_backend(struct settings *settings, const struct node *node, struct error *error)
{
    const char *const *names = WORDS("auto", "scalar", "sse2", "avx2", "avx512", "neon");
    settings->backend = kernel_backend_named(names[value_choice(node, names, error)]);
    if (!settings->backend)
        error_at(error, command_line, "--simd %s: this processor does not have it; its best is %s",
                 node->text, kernel_backend_at(0)->name);
}

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    struct settings *settings = self;
    if (flag == SETTING_OUTPUT)
        settings->output = value_text(node, NULL, error);
    else if (flag == SETTING_THREADS)
        settings->threads = (int)value_in_range(node, UNIT_WHOLE, 1, 1024, error);
    else if (flag == SETTING_SYNC)
        settings->mode = value_choice(node, sync_mode_names, error);
    else if (flag == SETTING_SIMD)
        set_backend(settings, node, error);
    else if (flag == SETTING_GRID)
        set_grid(settings, node->text, error);
    else if (flag == SETTING_GROUPS)
        settings->groups = (int)value_in_range(node, UNIT_WHOLE, 1, 1e6, error);
    else if (flag == SETTING_BALANCE)
        settings->balance = value_choice(node, WORDS("off", "on", "cyclic"), error);
    else if (flag == SETTING_HALO_DEPTH)
        settings->halo_depth =
            strcmp(node->text, "auto") == 0
                ? 0
                : (int)value_in_range(node, UNIT_WHOLE, 1, MAX_HALO_DEPTH, error);
    else if (flag == SETTING_ROLLBACK_MEMORY)
        settings->rollback_bytes = value_in_range(node, UNIT_BYTES, 0, 1e15, error);
    else if (flag == SETTING_DELAY)
        settings->delay_s = value_in_range(node, UNIT_TIME, 0, 10, error);
    else if (flag == SETTING_CHECKPOINT_EVERY)
        settings->checkpoint_every_s = value_in_range(node, UNIT_TIME, 0, 1e9, error);
    else if (flag == SETTING_COUNTERS)
        settings->counters = node->text;
    settings->resumes |= flag == SETTING_RESUME;
    settings->traces |= flag == SETTING_TRACE;
    settings->profiles |=
        flag == SETTING_PROFILE || flag == SETTING_COUNTERS || flag == SETTING_TRACE;
    settings->quiet |= flag == SETTING_QUIET;
    settings->wants_help |= flag == SETTING_HELP;
}

struct flag_group settings_flags(struct settings *settings)
{
    *settings = (struct settings){.mode = SYNC_AUTO,
                                  .backend = kernel_backend_at(0),
                                  .balance = BALANCE_ON,
                                  .rollback_bytes = -1,
                                  .checkpoint_every_s = INFINITY};
    return (struct flag_group){flags, SETTINGS, apply, .self = settings};
}
