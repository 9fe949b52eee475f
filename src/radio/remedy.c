/*
 * The candidates are the other solver, a larger budget, smaller cells and more radials. Each is
 * judged by the surveys of the present run, since the terrain and its shadows stay what they are.
 */
#include "src/radio/remedy.h"

#include "src/radio/solver_choice.h"
#include "src/solvers/lattice/grid/grid.h"
#include "src/solvers/lattice/lattice.h"

#include <string.h>

enum { MAX_RADIALS = 20000, MAX_HALVINGS = 5 };

/* A remedy must leave no more than this share of the error. */
static const double worthwhile_share = 0.85;

/* It may take this long, or this many times as long as the present run. */
static const double patience_s = 1200, patience_factor = 10;

struct search {
    const struct plan *plan;
    const struct engine *engine;
    const error_samples *places;
    double present_db, wanted_db;
    bool lacks_radials;
    struct remedy best;
};

struct change {
    struct radio_scene scene;
    char keys[sizeof(struct remedy){0}.keys];
};

static void add_key(struct change *change, const char *key, const char *value)
{
    const size_t used = strlen(change->keys);
    snprintf(change->keys + used, sizeof change->keys - used, "%s'%s: %s'", used ? " with " : "",
             key, value);
}

static void add_number(struct change *change, const char *key, double value)
{
    struct short_text number;
    snprintf(number.text, sizeof number.text, "%g", value);
    add_key(change, key, number.text);
}

/* The places were surveyed for `radials`, and lie anywhere between those of another count. */
static double error_at_places_db(const struct solver *solver, const struct plan *plan,
                                 const error_samples *places, int radials)
{
    double squares = 0;
    FOR_EACH (const struct error_sample, place, places) {
        struct survey survey = place->survey;
        if (plan->estimate.radials != radials)
            survey.between = MEAN_BETWEEN;
        survey.floor_db = solver->floor_db(plan, survey.range_m);
        const struct level_error error = solver->error(plan->world, &plan->estimate, &survey);
        squares += pow(level_error_numerical_db(&error), 2);
    }
    return sqrt(squares / (double)places->count);
}

static bool is_better(const struct search *search, const struct remedy *remedy)
{
    const struct remedy *best = &search->best;
    if (remedy->error_db > worthwhile_share * search->present_db)
        return false;
    if (!*best->keys)
        return true;
    if (best->error_db <= search->wanted_db)
        return remedy->error_db <= search->wanted_db && remedy->seconds < best->seconds;
    return remedy->error_db <= search->wanted_db || remedy->error_db < 0.95 * best->error_db;
}

/* Returns false where a dearer change of the same kind is not worth trying. */
static bool try_change(struct search *search, const struct change *change)
{
    struct world world = *search->plan->world;
    world.scene = &change->scene;
    struct notes notes = {0};
    const struct solver *solver = solver_choose(&world, &notes);
    struct plan plan = {&world, roles_of(&world), .estimate = solver->estimate(&world)};
    const double most_s =
        fmax(patience_s, patience_factor * engine_seconds(search->engine, search->plan->demand));
    struct remedy remedy = {0};
    const bool can_run =
        engine_seconds(search->engine, plan.estimate.demand) * (double)plan.roles.runs <= most_s &&
        solver->plan(&plan, search->engine, &notes, &(struct error){0});
    if (can_run) {
        remedy = (struct remedy){
            "", error_at_places_db(solver, &plan, search->places, search->plan->estimate.radials),
            engine_seconds(search->engine, plan.demand), plan.demand.bytes};
        memcpy(remedy.keys, change->keys, sizeof remedy.keys);
        if (is_better(search, &remedy))
            search->best = remedy;
    }
    plan_free(&plan);
    notes_free(&notes);
    return can_run && remedy.error_db > search->wanted_db;
}

/* Tries a change, which may be none, with ever more radials. Returns what the change alone gave. */
static bool try_with_radials(struct search *search, const struct change *change)
{
    if (*change->keys && !try_change(search, change))
        return false;
    const int factor = *change->keys ? 4 : 2;
    for (int radials = factor * search->plan->estimate.radials;
         search->lacks_radials && radials <= MAX_RADIALS; radials *= factor) {
        struct change more = *change;
        more.scene.radials = radials;
        add_number(&more, "radials", radials);
        if (!try_change(search, &more))
            break;
    }
    return true;
}

static void try_budgets(struct search *search)
{
    const struct radio_scene *scene = search->plan->world->scene;
    struct change normal = {*scene, "'budget: normal'"}, fine = {*scene, "'budget: fine'"};
    normal.scene.budget = BUDGET_NORMAL;
    fine.scene.budget = BUDGET_FINE;
    normal.scene.budget_updates = fine.scene.budget_updates = 0;
    const bool is_counted = scene->budget_updates > 0;
    if ((is_counted || scene->budget == BUDGET_DRAFT) && !try_with_radials(search, &normal))
        return;
    if (is_counted || scene->budget != BUDGET_FINE)
        try_with_radials(search, &fine);
}

/* A `cell` alone would turn radials that the lattice chose into a volume. */
static void try_cells(struct search *search)
{
    const struct world *world = search->plan->world;
    const struct estimate *estimate = &search->plan->estimate;
    double cell_m = estimate->resolution_m;
    for (int i = 0; i < MAX_HALVINGS && grid_stretch_for(world, cell_m) > 1; i++) {
        cell_m = next_round_size(0.47 * cell_m);
        struct change change = {*world->scene, ""};
        change.scene.cell_m = cell_m;
        change.scene.cell_height_m = 0;
        change.scene.solver.kind = SOLVER_LATTICE;
        add_number(&change, "cell", cell_m);
        if (estimate->method == METHOD_RADIALS && world->scene->method != METHOD_RADIALS) {
            change.scene.method = METHOD_RADIALS;
            add_key(&change, "method", "radials");
        }
        if (!try_with_radials(search, &change))
            break;
    }
}

static void try_march(struct search *search)
{
    const struct world *world = search->plan->world;
    struct change change = {*world->scene, "'solver: march'"};
    change.scene.cell_m = change.scene.cell_height_m = 0;
    change.scene.solver.kind = SOLVER_MARCH;
    if (world->scene->cell_m > 0)
        snprintf(change.keys, sizeof change.keys, "'solver: march' without 'cell'");
    if (!world_is_built_up(world) && !solver_spec_needs_lattice(&change.scene))
        try_with_radials(search, &change);
}

struct remedy remedy_find(const struct solver *solver, const struct plan *plan,
                          const struct engine *engine, const error_samples *places,
                          double wanted_db)
{
    const struct radio_scene *scene = plan->world->scene;
    const struct level_error rms = errors_rms_of(places);
    struct search search = {plan,      engine,
                            places,    level_error_numerical_db(&rms),
                            wanted_db, .lacks_radials = rms.db[CAUSE_RADIALS] > wanted_db / 2};
    try_with_radials(&search, &(struct change){*scene, ""});
    if (solver == &lattice_solver) {
        try_march(&search);
        try_cells(&search);
    } else {
        try_budgets(&search);
    }
    return search.best;
}
