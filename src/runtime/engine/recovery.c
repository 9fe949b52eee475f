/*
 * The signal handler only stores the signal's number. The schedulers look at it when all ranks
 * pause, and then write a checkpoint and stop.
 */
#include "src/runtime/engine/recovery.h"

#include "base/files.h"

#include <assert.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* These are global because a signal handler has no context, and a process has one for a signal. */
static atomic_int caught_signal;
static struct sigaction found_for_term, found_for_usr1;
static bool is_catching;

static const atomic_int no_signal;

void recovery_record_signal(int number)
{
    atomic_store_explicit(&caught_signal, number, memory_order_relaxed);
}

void recovery_catch_signals(void)
{
    const struct sigaction action = {.sa_handler = recovery_record_signal, .sa_flags = SA_RESTART};
    if (transport_is_simulated())
        return;
    sigaction(SIGTERM, &action, is_catching ? NULL : &found_for_term);
    sigaction(SIGUSR1, &action, is_catching ? NULL : &found_for_usr1);
    is_catching = true;
}

int recovery_release_signals(void)
{
    if (is_catching) {
        sigaction(SIGTERM, &found_for_term, NULL);
        sigaction(SIGUSR1, &found_for_usr1, NULL);
    }
    is_catching = false;
    return atomic_exchange_explicit(&caught_signal, 0, memory_order_relaxed);
}

void recovery_add_fingerprint(struct fingerprint fingerprints[MAX_FINGERPRINTS], const char *name,
                              uint64_t hash)
{
    struct fingerprint *next = fingerprints;
    assert(*name && !*fingerprints[MAX_FINGERPRINTS - 1].name);
    while (*next->name)
        next++;
    snprintf(next->name, sizeof next->name, "%s", name);
    next->hash = hash;
}

/* Moves an old checkpoint and keeps it, since a forgotten --resume must not cost days of work. */
static void set_aside(const struct checkpoints *checkpoints, struct notes *notes,
                      struct error *error)
{
    const char *folder = checkpoints->folder;
    struct path aside = path_printf("%s.1", folder);
    for (int number = 2; access(aside.text, F_OK) == 0; number++)
        aside = path_printf("%s.%d", folder, number);
    checkpoints_move(checkpoints, aside.text, error);
    note_warning(notes,
                 "without --resume this run starts afresh; the checkpoint that was there is now %s",
                 aside.text);
}

/* Returns the index of the fingerprint RECOVERY_REVISION, or -1. */
static int find_revision(const struct fingerprint fingerprints[MAX_FINGERPRINTS])
{
    for (int i = 0; i < MAX_FINGERPRINTS; i++)
        if (strncmp(fingerprints[i].name, RECOVERY_REVISION, sizeof fingerprints[i].name) == 0)
            return i;
    return -1;
}

static void drop_revision_if_earlier(struct checkpoints *checkpoints, struct transport *transport)
{
    const int revision = find_revision(checkpoints->fingerprints);
    struct fingerprint stored[MAX_FINGERPRINTS];
    const bool is_earlier = transport_rank(transport) == 0 &&
                            checkpoints_read_fingerprints(checkpoints, stored) &&
                            find_revision(stored) < 0;
    if (transport_max(transport, is_earlier) > 0 && revision >= 0)
        checkpoints->fingerprints[revision] = (struct fingerprint){0};
}

bool recovery_predates_revision(const struct engine *engine)
{
    return engine->checkpoints && find_revision(engine->checkpoints->fingerprints) < 0;
}

void recovery_begin(struct engine *engine, const struct settings *settings,
                    const struct fingerprint fingerprints[MAX_FINGERPRINTS], struct notes *notes,
                    struct error *error)
{
    assert(settings->output && !engine->checkpoints);
    if (!settings->leaves_signals)
        recovery_catch_signals(); /* again, since MPI may have set its own */
    struct checkpoints *checkpoints = engine->checkpoints = allocate(1, sizeof *checkpoints);
    *checkpoints = (struct checkpoints){
        text_printf("%s/checkpoint", settings->output), .every_s = settings->checkpoint_every_s,
        .saved_s = clock_seconds(), .stop = settings->leaves_signals ? &no_signal : &caught_signal};
    memcpy(checkpoints->fingerprints, fingerprints, sizeof checkpoints->fingerprints);
    if (settings->resumes)
        drop_revision_if_earlier(checkpoints, engine->transport);
    if (transport_rank(engine->transport) == 0) {
        const bool exist = checkpoints_exist(checkpoints, settings->resumes ? error : NULL);
        if (settings->resumes)
            note_fact(notes, "Resuming", exist ? "from %s" : "from the start, since there is no %s",
                      checkpoints->folder);
        else if (exist)
            set_aside(checkpoints, notes, error);
    }
}

void recovery_refuse(const struct settings *settings, const char *reason, struct error *error)
{
    const int caught = settings->leaves_signals ? 0 : recovery_release_signals();
    if (caught)
        raise(caught);
    if (settings->resumes || !isinf(settings->checkpoint_every_s))
        error_at(error, command_line, "%s: %s",
                 settings->resumes ? "--resume" : "--checkpoint-every", reason);
}

void recovery_discard(const struct engine *engine)
{
    if (engine->checkpoints)
        checkpoints_remove(engine->checkpoints);
}

bool recovery_has_unit(const char *output, const char *pattern)
{
    return checkpoints_have_unit(path_printf("%s/checkpoint", output).text, pattern);
}
