/* The parts of a plan that are the same for every solver. */
#include "src/solvers/plan.h"

#include "base/numbers.h"

#include <stdlib.h>

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->views.slices.count; i++)
        free(plan->views.slices.items[i].columns);
    free(plan->views.slices.items);
    json_decref(plan->summary);
    free(plan->details);
}

static const double ladder[] = {1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8, 10, 12.5};

double next_round_size(double size_m)
{
    const double decade = pow(10, floor(log10(size_m)));
    size_t rung = 0;
    while (rung + 1 < COUNT_OF(ladder) && ladder[rung] * decade < size_m * 1.001)
        rung++;
    return ladder[rung] * decade;
}

struct pixels plan_pixels(const struct world *world, double size_m)
{
    if (!world->has_map)
        return (struct pixels){0};
    const int width = pixels_across(world_size_m(world, X), size_m),
              height = pixels_across(world_size_m(world, Y), size_m);
    return (struct pixels){world_center_m(world, X) - width * size_m / 2,
                           world_center_m(world, Y) + height * size_m / 2, size_m, width, height};
}

void plan_note_scene(const struct world *world, struct notes *notes)
{
    const struct radio_scene *scene = world->scene;
    const struct place center =
        frame_place(&world->frame, (double[]){world_center_m(world, X), world_center_m(world, Y)});
    if (world->is_planar)
        note_fact(notes, "Profile", "from %.6g to %.6g m, in two dimensions", world->area.from[X],
                  world->area.to[X]);
    else
        note_fact(notes, "Area", "%.5g x %.5g m around %s %.8g, %s %.8g, in %s",
                  world_size_m(world, X), world_size_m(world, Y),
                  center.is_geographic ? "lon" : "x", center.x, center.is_geographic ? "lat" : "y",
                  center.y, frame_name(&world->frame));
    note_fact(notes, "Signal", "%s, %s polarization, %s",
              format_amount(scene->frequency_hz, "Hz").text,
              polarization_names[scene->polarization],
              scene->fading == FADING_MEAN ? "mean power over the band" : "exact fading");
}

void plan_note_runs(struct plan *plan, const struct engine *engine, const struct layout *layout,
                    double bytes, struct notes *notes)
{
    const struct site_roles *roles = &plan->roles;
    if (roles->is_swapped)
        note_fact(notes, "Reciprocity", "the %zu receiver(s) send in place of the %zu transmitters",
                  roles->runs, roles->receiver_count);
    struct engine_demand demand = plan->estimate.demand;
    demand.cell_updates *= (double)roles->runs;
    /* Each map has its levels and their errors. */
    demand.bytes =
        bytes + (double)(2 * sizeof(float) * roles->mapped * pixels_count(&plan->pixels));
    plan->demand = demand;
    engine_describe(engine, layout, demand, notes);
}
