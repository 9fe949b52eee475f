/* The scenarios of running, looking and going on. They hold for any number of ranks. */
#include "host.h"

#include <ebbwave_lattice.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void look_at_ring(struct ebb_simulation *simulation, uint32_t size, int time)
{
    CHECK(ebb_run_until(simulation, time) == EBB_OK);
    const struct ebb_results *results = ebb_read_results(simulation);
    const uint64_t each = (uint64_t)time - 1;
    CHECK(results->ending == EBB_RUNNING && results->time == time && results->processes == size);
    CHECK(results->committed == size * each && results->tallies[0] == (int64_t)(size * each));
    uint32_t local = 0;
    for (uint32_t process = 0; process <= size; process++) {
        const uint64_t *state = ebb_read_state(simulation, process);
        CHECK(!state || *state == each);
        local += state != NULL;
    }
    CHECK(local * (uint32_t)results->ranks == size);
}

static void number_node(struct ebb_process *node, void *state)
{
    *(uint32_t *)state = 100 + ebb_self(node);
}

static void check_states_of_lattice(void)
{
    const struct ebb_lattice lattice = {
        .columns = 4, .rows = 2, .node_bytes = sizeof(uint32_t), .room = 1, .init = number_node};
    struct ebb_model model = {0};
    CHECK(!ebb_lattice_apply(&model, &lattice));
    struct ebb_simulation *simulation = configured(ebb_create(&model), NULL);
    const uint32_t node = ebb_read_results(simulation)->rank ? 7 : 0,
                   *state = ebb_read_state(simulation, node);
    CHECK(state && *state == 100 + node);
    ebb_destroy(simulation);
}

/* The two simulations share the variable of an option, which their handlers read. */
void pauses_of_events(void)
{
    check_states_of_lattice();
    const struct ebb_value *larger = VALUES({"size", .number = 20});
    const uint64_t usual = checksum_at_end(ebb_create(&ring)),
                   other = ring_checksum(SETTINGS(.values = larger, .seed = 5));
    CHECK(usual != other && usual != ring_checksum(SETTINGS(.values = VALUES({.name = "seed"}))));
    static const char *const modes[] = {"conservative", "null", "optimistic"};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        struct ebb_simulation *first = configured(ebb_create(&ring),
                                                  SETTINGS(.sync = modes[i], .threads = 2)),
                              *second = configured(ebb_create(&ring),
                                                   SETTINGS(.values = larger, .seed = 5));
        for (int time = 1; time < RING_END; time += 9) {
            look_at_ring(first, RING_SIZE, time);
            look_at_ring(second, 20, time);
            CHECK(ring_size == RING_SIZE);
        }
        CHECK(ebb_run(first) == EBB_OK);
        const struct ebb_results *results = ebb_read_results(first);
        CHECK(results->checksum == usual && results->ending == EBB_ENDED_AT_END);
        CHECK(results->totals[0] == 2 * RING_SIZE * (RING_END - 1) && results->total_count == 1);
        CHECK(results->rank > 0 || strstr(results->summary, modes[i]));
        ebb_destroy(first);
        CHECK(checksum_at_end(second) == other);
    }
}

enum { WAVE_CELLS = WAVE_X * WAVE_Y * WAVE_Z };

/* Steps the wave by its definition, in one array with zeros around it. */
static void step_by_hand(const int32_t *now, int32_t *other)
{
    static const int sizes[] = {WAVE_X, WAVE_Y, WAVE_Z}, strides[] = {WAVE_Y * WAVE_Z, WAVE_Z, 1};
    for (int i = 0; i < WAVE_CELLS; i++) {
        int32_t sum = 0;
        for (int axis = 0; axis < 3; axis++) {
            const int at = i / strides[axis] % sizes[axis];
            sum += (at > 0 ? now[i - strides[axis]] : 0) +
                   (at + 1 < sizes[axis] ? now[i + strides[axis]] : 0);
        }
        other[i] = sum / 3 - other[i];
    }
}

static void check_first_fields(void)
{
    static int32_t levels[2][WAVE_CELLS], field[WAVE_CELLS];
    struct ebb_stencil sleepless = wave;
    sleepless.sleep_level = 0;
    struct ebb_simulation *simulation = configured(ebb_stencil_create(&sleepless), NULL);
    const bool is_root = ebb_read_results(simulation)->rank == 0;
    levels[0][(22 * WAVE_Y + 9) * WAVE_Z + 2] = 1 << 20;
    for (int step = 0; step < 7; step++) {
        CHECK(ebb_run_until(simulation, step) == EBB_OK);
        CHECK(ebb_read_field(simulation, is_root ? field : NULL) == EBB_OK);
        CHECK(!is_root || memcmp(field, levels[step % 2], sizeof field) == 0);
        step_by_hand(levels[step % 2], levels[1 - step % 2]);
    }
    check_error(simulation, ebb_read_field(simulation, NULL), EBB_MISUSE, "a place for its field");
    CHECK(ebb_finish(simulation) == EBB_OK && !ebb_read_state(simulation, 0));
    const struct ebb_results *results = ebb_read_results(simulation);
    CHECK(results->ending == EBB_ENDED_BY_HOST && results->time == 6);
    CHECK(results->checksum ==
          checksum_at_end(configured(ebb_stencil_create(&sleepless), SETTINGS(.steps = 6))));
    ebb_destroy(simulation);
}

void pauses_of_stencil(void)
{
    check_first_fields();
    const uint64_t unbroken = checksum_at_end(ebb_stencil_create(&wave));
    const struct ebb_settings cases[] = {
        {.threads = 2},
        {.sync = "stepped"},
        {.sync = "optimistic", .halo_depth = 1},
        {.sync = "conservative", .halo_depth = 4},
        {.output = "wave", .checkpoint_every_s = 1e-9},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct ebb_simulation *simulation = configured(ebb_stencil_create(&wave), &cases[i]);
        for (int step = 1; step < WAVE_STEPS; step += 3)
            CHECK(ebb_run_until(simulation, step) == EBB_OK &&
                  ebb_read_results(simulation)->time == step);
        CHECK(checksum_at_end(simulation) == unbroken);
    }

    /* The last pause is within an epoch, where a checkpoint would lose the tiles' activity. */
    struct ebb_settings saving = {.output = "wave", .checkpoint_every_s = 1e-9};
    struct ebb_simulation *simulation = configured(ebb_stencil_create(&wave), &saving);
    for (int step = 8; step <= 12; step++)
        CHECK(ebb_run_until(simulation, step) == EBB_OK);
    ebb_destroy(simulation);
    saving.resume = true;
    simulation = configured(ebb_stencil_create(&wave), &saving);
    CHECK(ebb_read_results(simulation)->time == 8 && checksum_at_end(simulation) == unbroken);
}

static void check_ending(const struct ebb_settings *settings, enum ebb_ending ending, double time)
{
    struct ebb_simulation *simulation = configured(ebb_create(&ring), settings);
    check_error(simulation, ebb_configure(simulation, NULL), EBB_MISUSE, "already configured");
    check_error(simulation, ebb_run_until(simulation, NAN), EBB_MISUSE, "NaN");
    CHECK(ebb_run_until(simulation, 20) == EBB_OK && ebb_finish(simulation) == EBB_OK);
    check_error(simulation, ebb_run(simulation), EBB_MISUSE, "has finished");
    check_error(simulation, ebb_finish(simulation), EBB_MISUSE, "has finished");
    const struct ebb_results *results = ebb_read_results(simulation);
    CHECK(results->ending == ending && results->time == time);
    CHECK(ending == EBB_ENDED_BY_MODEL
              ? strcmp(results->stop_reason, "enough") == 0 && results->stop_process == 3
              : !results->stop_reason);
    ebb_destroy(simulation);
}

static void check_refusal(struct ebb_simulation *simulation, const struct ebb_settings *settings,
                          enum ebb_status status, const char *cause)
{
    check_error(simulation, ebb_configure(simulation, settings), status, cause);
    check_error(simulation, ebb_run(simulation), status, cause);
    CHECK(!ebb_read_results(simulation) && !ebb_read_state(simulation, 0));
    ebb_destroy(simulation);
}

static void check_models_too_large(void)
{
    struct ebb_model model = ring;
    model.state_bytes = 1 << 20;
    check_refusal(ebb_create(&model),
                  SETTINGS(.values = VALUES({"size", .number = 4e9}), .memory_bytes = 1e18),
                  EBB_BAD_INPUT, "does not fit in memory");
    model.memo_bytes = (size_t)1 << 50;
    check_refusal(ebb_create(&model), NULL, EBB_BAD_INPUT, "does not fit in memory");
    struct ebb_stencil stencil = wave;
    stencil.size[0] = stencil.size[1] = stencil.size[2] = 100000;
    check_refusal(ebb_stencil_create(&stencil), NULL, EBB_BAD_INPUT, "of memory");
}

void endings_and_errors(void)
{
    check_ending(NULL, EBB_ENDED_BY_HOST, 20);
    check_ending(SETTINGS(.end = 8.5), EBB_ENDED_AT_END, 8.5);
    check_ending(SETTINGS(.max_events = 30), EBB_ENDED_BY_MAX_EVENTS, 3);
    check_ending(SETTINGS(.values = VALUES({"stop-at", .text = "7"})), EBB_ENDED_BY_MODEL, 7);

    check_refusal(ebb_create(&ring), SETTINGS(.threads = -1), EBB_BAD_INPUT, "settings: ");
    check_refusal(ebb_create(&ring), SETTINGS(.values = VALUES({"sise", .number = 5})),
                  EBB_BAD_INPUT, "did you mean --size");
    check_refusal(ebb_create(&ring), SETTINGS(.parameters = "absent.yaml"), EBB_BAD_INPUT,
                  "absent.yaml");
    check_refusal(ebb_stencil_create(&wave), SETTINGS(.seed = 2), EBB_BAD_INPUT, "--seed");
    check_refusal(ebb_create(NULL), NULL, EBB_FAILED, "NULL");
    check_refusal(NULL, NULL, EBB_FAILED, "out of memory");
    check_models_too_large();

    struct {
        struct ebb_model model;
        size_t later_field;
    } later = {ring, 0};
    CHECK(checksum_at_end(ebb_create_sized(&later.model, sizeof later, 0)) == ring_checksum(NULL));
    later.later_field = 1;
    check_refusal(ebb_create_sized(&later.model, sizeof later, 0), NULL, EBB_FAILED,
                  "a later release");

    struct ebb_model hasty = ring;
    hasty.lookahead = 2;
    struct ebb_simulation *simulation = configured(ebb_create(&hasty), NULL);
    check_error(simulation, ebb_run_until(simulation, 5), EBB_FAILED, "lookahead");
    check_refusal(simulation, NULL, EBB_FAILED, "lookahead");
}

static volatile sig_atomic_t own_signals;

static void count_signal(int number)
{
    own_signals += number == SIGUSR1;
}

/* The test compares the committed output of the folders `whole` and `resumed`. */
void checkpoints_and_signals(void)
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = count_signal}, NULL);
    struct ebb_settings settings = {
        .values = VALUES({"signal-at", .number = 5}), .sync = "conservative", .output = "whole"};
    struct ebb_simulation *simulation = configured(ebb_create(&ring), &settings);
    const int raises = ebb_read_state(simulation, 3) != NULL;
    const uint64_t unbroken = checksum_at_end(simulation);
    CHECK(own_signals == raises && access("whole/summary.json", F_OK) == 0);

    settings.output = "resumed";
    settings.catch_signals = true;
    simulation = configured(ebb_create(&ring), &settings);
    CHECK(ebb_run_until(simulation, 3) == EBB_OK);
    raise(SIGUSR1);
    check_error(simulation, ebb_run_until(simulation, 9), EBB_INTERRUPTED, "checkpoint");
    ebb_destroy(simulation);
    CHECK(own_signals == raises + 1);

    settings.resume = true;
    simulation = configured(ebb_create(&ring), &settings);
    const struct ebb_results *results = ebb_read_results(simulation);
    CHECK(results->time > 4 && results->committed == RING_SIZE * (uint64_t)results->time);
    CHECK(checksum_at_end(simulation) == unbroken);
}
