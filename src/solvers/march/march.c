/* Plans a march: checks its range, lays out the pictures of the field, and describes it all. */
#include "src/solvers/march/march.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "src/solvers/march/choice.h"
#include "src/solvers/march/error_estimate.h"
#include "src/solvers/march/join.h"
#include "src/solvers/march/radial.h"
#include "src/solvers/march/refractivity.h"
#include "src/solvers/march/runner.h"

enum { PICTURE_COLUMNS = 450, PICTURE_ROWS = 300, MAX_LINK_PICTURES = 3 };

/* The version of the values in a checkpoint. It changes with the layout of a fan. */
enum { MARCH_FORMAT = 1 };

static const double max_range_m = 500e3;

static struct estimate estimate_march(const struct world *world)
{
    if (march_longest_m(world) > max_range_m)
        return (struct estimate){.demand.bytes = INFINITY};
    return march_choose(world);
}

/* The picture reaches from under the lowest ground to some Fresnel radii over all that is on it. */
static void add_picture(struct view_plan *views, const struct world *world, struct slice slice,
                        double highest_site_m)
{
    const double length_m = hypot(slice.to_m[X] - slice.from_m[X], slice.to_m[Y] - slice.from_m[Y]);
    double low_m = INFINITY, high_m = highest_site_m;
    slice.column_count = PICTURE_COLUMNS;
    slice.row_count = PICTURE_ROWS;
    slice.columns = allocate(PICTURE_COLUMNS, sizeof *slice.columns);
    for (int i = 0; i < PICTURE_COLUMNS; i++) {
        const double share = (double)i / (PICTURE_COLUMNS - 1);
        const struct path_point point = path_point_at(
            world, (double[]){slice.from_m[X] + share * (slice.to_m[X] - slice.from_m[X]),
                              slice.from_m[Y] + share * (slice.to_m[Y] - slice.from_m[Y])});
        low_m = fmin(low_m, point.ground_m);
        high_m = fmax(high_m, point.top_m);
        slice.columns[i].distance_m = share * length_m;
    }
    high_m += 0.2 * (high_m - low_m) + sqrt(world->wavelength_m * length_m);
    slice.altitudes_m[0] = low_m - 0.03 * (high_m - low_m);
    slice.altitudes_m[1] = high_m;
    slice.row_m = (high_m - low_m) / (PICTURE_ROWS - 1);
    for (int i = 0; i < PICTURE_COLUMNS; i++)
        slice.columns[i].bottom_m = low_m;
    slice.first_point = views->slice_points;
    views->slice_points += slice_points(&slice);
    LIST_ADD(&views->slices, slice);
}

/* A profile is drawn from end to end. Otherwise the first links of the first transmitter are. */
static void plan_pictures(struct plan *plan)
{
    const struct world *world = plan->world;
    const double *from_m = world->transmitters->at_m;
    double highest_m = from_m[Z];
    for (const struct station *to = world->receivers;
         to < world->receivers + world->receiver_count && !plan->roles.is_swapped; to++) {
        if (!to->in_area)
            continue;
        highest_m = fmax(highest_m, to->at_m[Z]);
        if (!world->is_planar && plan->views.slices.count < MAX_LINK_PICTURES &&
            hypot(to->at_m[X] - from_m[X], to->at_m[Y] - from_m[Y]) > 100 * world->wavelength_m)
            add_picture(&plan->views, world,
                        (struct slice){to->site->label.name, .from_m = {from_m[X], from_m[Y]},
                                       .to_m = {to->at_m[X], to->at_m[Y]}},
                        fmax(from_m[Z], to->at_m[Z]));
    }
    if (world->is_planar)
        add_picture(
            &plan->views, world,
            (struct slice){"profile", .from_m = {world->area.from[X]}, .to_m = {world->area.to[X]}},
            highest_m);
}

static void describe(const struct plan *plan, struct notes *notes)
{
    const struct world *world = plan->world;
    const struct estimate *estimate = &plan->estimate;
    const struct atmosphere *atmosphere = &world->scene->atmosphere;
    const double step_m = world->has_map ? estimate->map_step_m : estimate->link_step_m,
                 longest_m = march_longest_m(world);
    note_fact(notes, "March",
              "steps of about %g m or more, and angles up to %.0f degrees, as the terrain needs",
              step_m, asin(accuracy_of(step_m).max_sine) * 180 / M_PI);
    if (world->has_map && !world->is_planar && estimate->radials > 1)
        note_fact(notes, "Radials",
                  "%d around each transmitter, %s apart at the far end, for pixels of %g m",
                  estimate->radials,
                  format_amount(2 * M_PI * longest_m / estimate->radials, "m").text,
                  estimate->resolution_m);
    if (atmosphere->rows.count > 0)
        note_fact(notes, "Atmosphere", "%zu levels of modified refractivity, %s troposcatter",
                  atmosphere->rows.count, atmosphere->has_troposcatter ? "with" : "without");
    else
        note_fact(notes, "Atmosphere", "k-factor %.3g, %s troposcatter", world->scene->k_factor,
                  atmosphere->has_troposcatter ? "with" : "without");
    note_fact(notes, "Floor", "shadows to %.0f dB below free space; deeper ones get a bound",
              MARCH_FLOOR_DB);
}

/* Returns the loss in air of 15 degrees C with 7.5 g of water a cubic metre, roughly as in ITU-R
 * P.676. */
static double gas_loss_db_km(double ghz)
{
    return 0.007 + 0.17 / (1 + pow((ghz - 22.4) / 2.7, 2)) + 7e-5 * ghz * ghz;
}

static void warn_of_limits(const struct world *world, struct notes *notes)
{
    const struct atmosphere *atmosphere = &world->scene->atmosphere;
    const double ghz = world->scene->frequency_hz / 1e9,
                 gas_db = gas_loss_db_km(ghz) * march_longest_m(world) / 1000;
    if (ghz > 10 && gas_db > 2)
        note_warning(notes,
                     "the levels leave out rain, and absorption by the air, which takes about %.0f "
                     "dB on the longest path",
                     gas_db);
    if (atmosphere->rows.count > 0 &&
        atmosphere->rows.items[atmosphere->rows.count - 1].altitude_m <= world->statistics.lowest_m)
        note_warning(notes,
                     "the heights of 'refractivity' count from sea level, and all are under the "
                     "lowest ground, at %.0f m, so the table has no effect",
                     world->statistics.lowest_m);
    if (world->scene->threshold.mode != THRESHOLD_AUTO)
        note_warning(notes, "'threshold' has no effect on the march; it is for 'solver: lattice'");
}

/* Every rank holds the DEM, and the levels along the radials of a transmitter. */
static double shared_bytes(const struct plan *plan)
{
    const struct world *world = plan->world;
    const double rings =
        world->has_map ? RINGS_A_PIXEL * march_longest_m(world) / plan->estimate.resolution_m : 0;
    return (double)(dem_nodes(&world->dem) * (sizeof(float) + sizeof(uint8_t))) +
           sizeof(float) * rings * plan->estimate.radials;
}

static bool plan_march(struct plan *plan, const struct engine *engine, struct notes *notes,
                       struct error *error)
{
    const struct world *world = plan->world;
    const struct estimate *estimate = &plan->estimate;
    const int ranks = transport_ranks(engine->transport);
    const double bytes = estimate->demand.bytes * ranks * engine->team->threads;
    if (march_longest_m(world) > max_range_m)
        return fail_at(error, world->scene->area.origin,
                       "the longest path is %.0f km, and the march reaches %.0f km; make the "
                       "'area' smaller, or leave out the farthest 'receivers'",
                       march_longest_m(world) / 1000, max_range_m / 1000);
    if (!engine_fits(engine, bytes))
        return fail_at(error, world->scene->cell_origin,
                       "the columns of the march need %s, and the node has %s; use fewer threads, "
                       "or 'budget: draft'",
                       format_amount(engine_node_bytes(engine, bytes), "B").text,
                       format_amount(engine_node_memory_bytes(engine), "B").text);

    plan->pixels = plan_pixels(world, estimate->resolution_m);
    plan_pictures(plan);
    plan->caveats = (struct caveats){
        "It counts the steps of the march, the spacing of its radials, buildings, and the spread "
        "of troposcatter and of scatter in woods. It leaves out echoes from hillsides.",
        "The field is that of the coherent wave at the centre frequency, without troposcatter. At "
        "steep angles it comes from ray optics, which makes shadows brighter.",
        "", ""};
    plan->summary = json_pack("{ss sf sf si}", "method", method_names[estimate->method], "cell_m",
                              estimate->resolution_m, "stretch", 1.0, "radials", estimate->radials);
    plan->fingerprint = HASH_NUMBERS(0, MARCH_FORMAT, estimate->radials, estimate->resolution_m,
                                     estimate->map_step_m, estimate->link_step_m);
    plan->fingerprint =
        hash_bytes(plan->fingerprint, world->scene->atmosphere.rows.items,
                   world->scene->atmosphere.rows.count * sizeof(struct refractivity_row));
    plan->runner = &march_runner;

    describe(plan, notes);
    plan_note_runs(plan, engine, &(struct layout){.ranks = {ranks, 1, 1}},
                   bytes + ranks * shared_bytes(plan), notes);
    warn_of_limits(world, notes);
    return true;
}

static double floor_db(const struct plan *plan, double range_m)
{
    (void)plan, (void)range_m;
    return MARCH_FLOOR_DB;
}

const struct solver march_solver = {"march", estimate_march, plan_march, march_error, floor_db};
