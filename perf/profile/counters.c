/*
 * All calls to PAPI. A thread needs one event set for each PAPI component that it reads. A counter
 * that cannot be added, started or read is dropped with a reason, and the others carry on.
 */
#include "perf/profile/counters.h"

#include "base/numbers.h"

#include <assert.h>
#include <papi.h>
#include <pthread.h>
#include <sde_lib.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char own_prefix[] = "sde:::ebbwave::";

enum { MAX_REGISTERED = 64 };

/*
 * PAPI 7.0 crashes when it or a library of counters is started again after a shutdown, and a host
 * may be using it too. So nothing is shut down. Each name is registered once for the process, and
 * reads the value of the profile that is open.
 */
static struct registered_count {
    const char *name;
    atomic_llong *value; /* NULL between profiles */
} registered[MAX_REGISTERED];

static long long read_exported(void *count)
{
    atomic_llong *value = ((const struct registered_count *)count)->value;
    return value ? atomic_load_explicit(value, memory_order_relaxed) : 0;
}

static void export_count(papi_handle_t library, const char *name, atomic_llong *value)
{
    struct registered_count *count = registered;
    while (count->name && strcmp(count->name, name) != 0)
        count++;
    assert(count < registered + MAX_REGISTERED - 1);
    if (!count->name)
        papi_sde_register_counter_cb(library, name, PAPI_SDE_RO | PAPI_SDE_DELTA,
                                     PAPI_SDE_long_long, read_exported, count);
    *count = (struct registered_count){name, value};
}

static unsigned long thread_id(void)
{
    return (unsigned long)pthread_self();
}

/*
 * PAPI accepts any software-defined name, in case a library registers it later, and then reads -1.
 * So those names are checked against our own.
 */
static bool is_known(const struct counters *counters, const char *name)
{
    int code = 0;
    if (strncmp(name, "sde:::", 6) != 0)
        return PAPI_event_name_to_code(name, &code) == PAPI_OK;
    for (int i = 0; i < counters->exported.count; i++)
        if (strncmp(name, own_prefix, strlen(own_prefix)) == 0 &&
            strcmp(name + strlen(own_prefix), counters->exported.names[i]) == 0)
            return true;
    return false;
}

/* Returns why a component is disabled, or NULL if it works. Component 0 is the processor's. */
static const char *why_disabled(int component)
{
    const PAPI_component_info_t *info = PAPI_get_component_info(component);
    return info && info->disabled ? info->disabled_reason : NULL;
}

bool counters_open(struct counters *counters, int first_named, struct error *error)
{
    assert(first_named <= counters->count && counters->count <= MAX_COUNTERS);
    papi_handle_t library = papi_sde_init("ebbwave");
    for (int i = 0; i < counters->exported.count; i++)
        export_count(library, counters->exported.names[i], &counters->exported.values[i]);
    const int started = PAPI_library_init(PAPI_VER_CURRENT);
    if (started != PAPI_VER_CURRENT || PAPI_thread_init(thread_id) != PAPI_OK)
        return fail_system(error, "cannot start PAPI: %s",
                           started < 0 ? PAPI_strerror(started) : "another version is installed");
    const int version = PAPI_get_opt(PAPI_LIB_VERSION, NULL);
    snprintf(counters->version, sizeof counters->version, "%d.%d.%d", PAPI_VERSION_MAJOR(version),
             PAPI_VERSION_MINOR(version), PAPI_VERSION_REVISION(version));

    const char *disabled = why_disabled(0);
    for (int i = first_named; i < counters->count; i++)
        if (!is_known(counters, counters->names[i]))
            return fail_input(error,
                              "--counters: PAPI does not know '%s'; papi_avail and "
                              "papi_native_avail list its events%s%.200s",
                              counters->names[i],
                              disabled ? ". Its component for the processor is off here: " : "",
                              disabled ? disabled : "");
    return true;
}

void counters_close(struct counters *counters)
{
    for (struct registered_count *count = registered; count->name; count++)
        for (int i = 0; i < counters->exported.count; i++)
            if (count->value == &counters->exported.values[i])
                count->value = NULL;
}

int64_t counters_nanoseconds(void)
{
    return PAPI_get_real_nsec();
}

static void describe_status(char *reason, int status)
{
    const char *cause = PAPI_strerror(status);
    if (status == PAPI_ENOEVNT)
        cause = "this processor or virtual machine does not have it";
    else if (status == PAPI_ECNFLCT)
        cause = "the processor has no counter free for it beside the others";
    else if (status == PAPI_EPERM)
        cause = "the system does not permit it; see /proc/sys/kernel/perf_event_paranoid";
    snprintf(reason, COUNTER_REASON_BYTES, "%s", cause ? cause : "PAPI gives no reason");
}

/*
 * PAPI counts in user mode unless told otherwise, and the scheduler's events would always read 0
 * there. Counting in the kernel takes a permission, without which they are reported as missing.
 */
static int find_event(const char *name, int *code)
{
    static const char *const in_kernel[] = {
        "perf::CONTEXT-SWITCHES", "perf::CS",         "perf::PERF_COUNT_SW_CONTEXT_SWITCHES",
        "perf::CPU-MIGRATIONS",   "perf::MIGRATIONS", "perf::PERF_COUNT_SW_CPU_MIGRATIONS"};
    const char *modes = "";
    for (size_t i = 0; i < COUNT_OF(in_kernel); i++)
        if (strcasecmp(name, in_kernel[i]) == 0)
            modes = ":u=1:k=1";
    char whole[COUNTER_NAME_BYTES + sizeof ":u=1:k=1"];
    snprintf(whole, sizeof whole, "%s%s", name, modes);
    return PAPI_event_name_to_code(whole, code);
}

static int add_event(struct counter_reader *reader, const char *name, int *set)
{
    int code = 0, status = find_event(name, &code);
    const int component = status == PAPI_OK ? PAPI_get_event_component(code) : status;
    if (component < 0)
        return component;
    for (*set = 0; *set < reader->set_count && reader->components[*set] != component;)
        ++*set;
    if (*set == reader->set_count) {
        reader->sets[*set] = PAPI_NULL;
        status = PAPI_create_eventset(&reader->sets[*set]);
        if (status != PAPI_OK)
            return status;
        reader->components[reader->set_count++] = component;
    }
    return PAPI_add_event(reader->sets[*set], code);
}

static void drop_event_set(struct counter_reader *reader, const struct counters *counters, int set,
                           int status)
{
    for (int i = 0; i < counters->count; i++) {
        if (reader->set_of[i] == set) {
            describe_status(reader->missing[i], status);
            reader->set_of[i] = -1;
        }
    }
}

/*
 * The user's events are last in the list, so adding them backwards gives those the first pick of
 * the processor's few counters.
 */
void reader_start(struct counter_reader *reader, const struct counters *counters)
{
    *reader = (struct counter_reader){0};
    PAPI_register_thread(); /* looking up a native name crashes in an unregistered thread */
    for (int i = counters->count - 1; i >= 0; i--) {
        const int status = add_event(reader, counters->names[i], &reader->set_of[i]);
        if (status == PAPI_OK)
            continue;
        reader->set_of[i] = -1;
        if (why_disabled(0) && (strncmp(counters->names[i], "PAPI_", 5) == 0 ||
                                strncmp(counters->names[i], "perf::", 6) == 0))
            snprintf(reader->missing[i], COUNTER_REASON_BYTES,
                     "PAPI has no access to this processor: %.80s", why_disabled(0));
        else
            describe_status(reader->missing[i], status);
    }
    for (int set = 0; set < reader->set_count; set++) {
        const int status =
            PAPI_num_events(reader->sets[set]) > 0 ? PAPI_start(reader->sets[set]) : PAPI_OK;
        if (status != PAPI_OK)
            drop_event_set(reader, counters, set, status);
    }
}

void reader_read(struct counter_reader *reader, const struct counters *counters, int64_t *values)
{
    for (int set = 0; set < reader->set_count; set++) {
        long long readings[MAX_COUNTERS];
        int slot = 0, status = PAPI_OK;
        for (int i = counters->count - 1; i >= 0 && status == PAPI_OK; i--) {
            if (reader->set_of[i] != set)
                continue;
            if (slot == 0)
                status = PAPI_read(reader->sets[set], readings);
            if (status == PAPI_OK)
                values[i] = readings[slot++];
        }
        if (status != PAPI_OK)
            drop_event_set(reader, counters, set, status);
    }
}

void reader_stop(struct counter_reader *reader)
{
    for (int set = 0; set < reader->set_count; set++) {
        long long readings[MAX_COUNTERS];
        PAPI_stop(reader->sets[set], readings); /* fails harmlessly if the set is not running */
        PAPI_cleanup_eventset(reader->sets[set]);
        PAPI_destroy_eventset(&reader->sets[set]);
    }
    reader->set_count = 0;
}
