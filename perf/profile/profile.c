/*
 * PAPI's counters belong to the thread that started them, so everything that touches them is done
 * in a parallel region, by each thread for itself.
 */
#include "perf/profile/profile.h"

#include "base/numbers.h"

#include <assert.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These count cycles, instructions, misses of the L2 and L3 caches, and vector operations. */
static const char *const default_counters[] = {"PAPI_TOT_CYC", "PAPI_TOT_INS", "PAPI_L2_TCM",
                                               "PAPI_L3_TCM", "PAPI_VEC_SP"};

/* The kernel counts these, so they need no hardware counters. */
static const char *const software_counters[] = {"perf::TASK-CLOCK", "perf::PAGE-FAULTS",
                                                "perf::CONTEXT-SWITCHES", "perf::CPU-MIGRATIONS"};

enum { MAX_NAMED = MAX_COUNTERS - COUNT_OF(default_counters) - COUNT_OF(software_counters) };

static bool has_name(const struct counters *counters, const char *name, size_t length)
{
    for (int i = 0; i < counters->count; i++)
        if (strlen(counters->names[i]) == length && strncmp(counters->names[i], name, length) == 0)
            return true;
    return false;
}

static bool add_name(struct counters *counters, const char *name, size_t length,
                     struct error *error)
{
    if (length == 0 || length >= COUNTER_NAME_BYTES)
        return fail_input(error, "--counters: each name needs 1 to %d characters",
                          COUNTER_NAME_BYTES - 1);
    if (has_name(counters, name, length))
        return true;
    if (counters->count == COUNT_OF(default_counters) + MAX_NAMED)
        return fail_input(error, "--counters: at most %d, beside the usual ones", MAX_NAMED);
    memcpy(counters->names[counters->count++], name, length);
    return true;
}

/*
 * These go to the front of the list, which is added to PAPI backwards. The processor's events then
 * lead their group, as they do without them.
 */
static void add_software_counters(struct counters *counters)
{
    for (size_t i = COUNT_OF(software_counters); i-- > 0;) {
        const char *name = software_counters[i];
        if (has_name(counters, name, strlen(name)))
            continue;
        memmove(counters->names + 1, counters->names,
                (size_t)counters->count++ * sizeof *counters->names);
        snprintf(counters->names[0], sizeof *counters->names, "%s", name);
    }
}

static bool name_counters(struct counters *counters, const char *list, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(default_counters); i++)
        add_name(counters, default_counters[i], strlen(default_counters[i]), error);
    while (list) {
        const size_t length = strcspn(list, ",");
        if (!add_name(counters, list, length, error))
            return false;
        list = list[length] ? list + length + 1 : NULL;
    }
    return true;
}

/* OpenMP keeps its threads from one region to the next, so each keeps its event sets. */
static void start_watches(struct profile *profile, const struct profile_options *options)
{
    for (int thread = 0; thread < profile->threads; thread++)
        profile->watches[thread] =
            (struct stopwatch){.result = {.rank = options->rank, .thread = thread, .cpu = -1},
                               .counters = &profile->counters,
                               .max_intervals = options->max_intervals};
#pragma omp parallel num_threads(profile->threads)
#pragma omp critical(papi)
    reader_start(&profile->watches[omp_get_thread_num()].reader, &profile->counters);
}

struct profile *profile_create(const struct team *team, const struct profile_options *options,
                               struct error *error)
{
    assert(options->exported_count == 0 || options->exported_names);
    struct profile *profile = calloc(1, sizeof *profile);
    atomic_llong *values = calloc((size_t)options->exported_count + 1, sizeof *values);
    struct stopwatch *watches =
        aligned_alloc(_Alignof(struct stopwatch), (size_t)team->threads * sizeof *watches);
    if (!profile || !values || !watches) {
        free(profile);
        free(values);
        free(watches);
        error_set(error, ERROR_SYSTEM, "out of memory for the profile");
        return NULL;
    }
    profile->watches = watches;
    profile->counters.exported =
        (struct exported_counts){options->exported_count, options->exported_names, values};
    if (!name_counters(&profile->counters, options->counter_names, error) ||
        !counters_open(&profile->counters, COUNT_OF(default_counters), error)) {
        profile_destroy(profile);
        return NULL;
    }
    if (!options->is_simulated)
        add_software_counters(&profile->counters);
    profile->threads = team->threads;
    start_watches(profile, options);
    return profile;
}

void profile_destroy(struct profile *profile)
{
    if (!profile)
        return;
    if (profile->threads > 0) {
#pragma omp parallel num_threads(profile->threads)
#pragma omp critical(papi)
        reader_stop(&profile->watches[omp_get_thread_num()].reader);
    }
    for (int thread = 0; thread < profile->threads; thread++)
        free(profile->watches[thread].trace.items);
    counters_close(&profile->counters);
    free(profile->counters.exported.values);
    free(profile->watches);
    free(profile);
}

void profile_resume(struct profile *profile)
{
    if (!profile)
        return;
#pragma omp parallel num_threads(profile->threads)
    stopwatch_resume(&profile->watches[omp_get_thread_num()], PHASE_SYNCHRONIZATION);
    stopwatch_enter(profile->watches, PHASE_OTHER);
}

void profile_pause(struct profile *profile)
{
    if (!profile)
        return;
#pragma omp parallel num_threads(profile->threads)
    {
        struct stopwatch *watch = &profile->watches[omp_get_thread_num()];
        stopwatch_pause(watch);
        watch->result.cpu = sched_getcpu();
        watch->result.numa_node = nodes_of_cpu(max_int(watch->result.cpu, 0));
        memcpy(watch->result.missing, watch->reader.missing, sizeof watch->result.missing);
    }
}
