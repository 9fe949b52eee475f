/* How to run, as opposed to what: the options that scenes and models share. */
#ifndef SRC_RUNTIME_ENGINE_SETTINGS_H
#define SRC_RUNTIME_ENGINE_SETTINGS_H

#include "kernels/kernel.h"
#include "src/util/input/flags.h"
#include "sync/tiles/scheduler.h"

enum setting {
    SETTING_OUTPUT,
    SETTING_THREADS,
    SETTING_SYNC,
    SETTING_SIMD,
    SETTING_GRID,
    SETTING_GROUPS,
    SETTING_BALANCE,
    SETTING_ROLLBACK_MEMORY,
    SETTING_DELAY,
    SETTING_CHECKPOINT_EVERY,
    SETTING_RESUME,
    SETTING_PROFILE,
    SETTING_COUNTERS,
    SETTING_TRACE,
    SETTING_QUIET,
    SETTING_HELP,
    SETTINGS,
};

struct settings {
    const char *output; /* may be NULL */
    int threads;        /* 0: choose */
    enum sync_mode mode;
    const struct kernel_backend *backend;
    int ranks[AXES]; /* all 0: choose */
    int groups;      /* 0: choose */
    bool balances;
    double rollback_bytes; /* negative: choose */
    double delay_s;
    double checkpoint_every_s; /* infinite: only when stopped */
    bool resumes;
    bool profiles, traces;
    const char *counters; /* may be NULL */
    bool quiet, wants_help;
};

/* Sets the defaults, and returns the flags that change them. */
struct flag_group settings_flags(struct settings *settings);

#endif
