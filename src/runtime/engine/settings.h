/*
 * The command-line options that scenes and models share. They say how to run, as opposed to what to
 * compute.
 */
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
    SETTING_HALO_DEPTH,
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
    const char *output; /* the result folder; may be NULL */
    int threads;        /* for each rank; 0 to choose */
    enum sync_mode mode;
    const struct kernel_backend *backend;
    int ranks[AXES]; /* all 0 to choose */
    int groups;      /* 0 to choose */
    enum balance_mode balance;
    int halo_depth;        /* 0 to choose */
    double rollback_bytes; /* negative to choose */
    double delay_s;
    double checkpoint_every_s; /* infinite to save only on a signal */
    bool resumes;
    bool profiles, traces;
    const char *counters; /* further PAPI events; may be NULL */
    bool quiet, wants_help;
    bool leaves_signals; /* to the host, so that none requests a checkpoint */
};

/* Sets the defaults, and returns the flags that change them. */
struct flag_group settings_flags(struct settings *settings);

#endif
