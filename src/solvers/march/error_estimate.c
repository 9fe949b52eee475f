/*
 * The error has a part from the steps and a part from the spacing of the radials. Both grow with
 * the height that the ground gains over that distance. The constants are fitted to maps of several
 * terrains against receivers with radials of their own.
 */
#include "src/solvers/march/error_estimate.h"

#include "src/geo/world/slope.h"
#include "src/solvers/march/choice.h"
#include "src/solvers/march/radial.h"

static const double least_db = 0.3, max_part_db = 10, warning_db = 4;
static const double step_db_a_metre = 0.7, radial_db = 0.3, radial_power = 0.6;

/* Woods and buildings cast shadows even on level ground, as if it had this slope. */
static const double clutter_slope = 0.1;

struct error_parts {
    double steps_db, radials_db, total_db;
};

static struct error_parts error_parts_of(const struct world *world, const struct estimate *estimate)
{
    const double slope =
        fmax(world_rms_slope(world), clutter_is_empty(world->clutter) ? 0 : clutter_slope);
    const bool is_interpolated =
        !world->is_planar &&
        (world->has_map || roles_of(world).receiver_count > (size_t)estimate->radials);
    double step_m =
        world->has_map || is_interpolated ? estimate->map_step_m : estimate->link_step_m;
    /* A map's steps end on its rings, but that does not make up for a narrow band. */
    if (world->has_map && accuracy_of(step_m).max_sine == accuracy_of(1).max_sine)
        step_m = fmin(step_m, estimate->resolution_m / RINGS_A_PIXEL);
    const double spacing_m =
        is_interpolated ? 2 * M_PI * march_longest_m(world) / estimate->radials : 0;
    const double steps_db = fmin(hypot(least_db, step_db_a_metre * slope * step_m), max_part_db);
    const double radials_db = fmin(radial_db * pow(slope * spacing_m, radial_power), max_part_db);
    return (struct error_parts){steps_db, radials_db, hypot(steps_db, radials_db)};
}

double march_error_db(const struct world *world, const struct estimate *estimate)
{
    return error_parts_of(world, estimate).total_db;
}

/* A change of the scene, and what planning that scene gives. */
struct remedy {
    struct short_text keys;
    struct estimate estimate;
};

static void try_remedy(struct remedy *best, const struct world *world, enum budget budget,
                       int radials, struct short_text keys)
{
    if (best->estimate.error_db <= warning_db)
        return;
    struct radio_scene scene = *world->scene;
    struct world changed = *world;
    changed.scene = &scene;
    scene.radials = radials;
    scene.budget_updates =
        budget == scene.budget && radials != world->scene->radials ? scene.budget_updates : 0;
    scene.budget = budget;
    struct estimate estimate = march_choose(&changed);
    estimate.error_db = march_error_db(&changed, &estimate);
    if (estimate.error_db < 0.8 * best->estimate.error_db || estimate.error_db <= warning_db)
        *best = (struct remedy){keys, estimate};
}

/* Each remedy is planned before it is named, so following it gives what the warning says. */
static struct remedy find_remedy(const struct plan *plan, const struct error_parts *parts)
{
    const struct radio_scene *scene = plan->world->scene;
    struct remedy best = {.estimate = plan->estimate};
    if (parts->steps_db < 0.9 * warning_db) {
        const double allowed_db = sqrt(pow(0.95 * warning_db, 2) - pow(parts->steps_db, 2));
        for (int radials = 2 * plan->estimate.radials;
             radials <= 20000 && best.estimate.error_db > warning_db; radials *= 2) {
            struct estimate more = plan->estimate;
            struct short_text keys;
            more.radials = radials;
            snprintf(keys.text, sizeof keys.text, "radials: %d", radials);
            if (error_parts_of(plan->world, &more).radials_db <= allowed_db)
                try_remedy(&best, plan->world, scene->budget, radials, keys);
        }
    }
    try_remedy(&best, plan->world, BUDGET_NORMAL, scene->radials,
               (struct short_text){"budget: normal"});
    try_remedy(&best, plan->world, BUDGET_FINE, scene->radials,
               (struct short_text){"budget: fine"});
    return best;
}

void march_error_report(const struct plan *plan, struct notes *notes)
{
    const struct error_parts parts = error_parts_of(plan->world, &plan->estimate);
    note_fact(notes, "Estimated error",
              "%.1f dB RMS: %.1f from the steps, and %.1f from the spacing of the radials",
              parts.total_db, parts.steps_db, parts.radials_db);
    if (parts.total_db <= warning_db)
        return;
    const struct remedy remedy = find_remedy(plan, &parts);
    if (*remedy.keys.text)
        note_warning(notes,
                     "the march is expected to have an error of %.1f dB on this terrain; '%s' "
                     "would bring it to %.1f dB, for %.2g times the work",
                     parts.total_db, remedy.keys.text, remedy.estimate.error_db,
                     remedy.estimate.demand.cell_updates /
                         fmax(plan->estimate.demand.cell_updates, 1));
    else
        note_warning(notes,
                     "the march is expected to have an error of %.1f dB on this terrain; a smaller "
                     "area, or receivers in place of the map, would do better",
                     parts.total_db);
}
