#include "src/solvers/levels_storage.h"

/* Rank 0's results come first, if the piece has them, and then the rank's blocks of the field. */
enum { END, LEVELS, FIELD_BLOCK };

/* Writing and reading go through the same arrays in the same order. */
static void pass(struct stream *stream, bool reads, void *bytes, size_t count)
{
    if (reads)
        stream_read(stream, bytes, count);
    else
        stream_write(stream, bytes, count);
}

static void pass_echo(struct stream *stream, bool reads, struct echo *echo)
{
    double figures[] = {echo->first_ns, echo->step_ns, echo->spread_ns, echo->resolution_ns,
                        echo->gain_db ? (double)echo->count : -1};
    pass(stream, reads, figures, sizeof figures);
    if (figures[4] < 0)
        return;
    if (reads)
        *echo = (struct echo){
            figures[0],         figures[1], allocate((size_t)figures[4], sizeof(float)),
            (size_t)figures[4], figures[2], figures[3]};
    pass(stream, reads, echo->gain_db, echo->count * sizeof *echo->gain_db);
}

static void pass_run(const struct run_range *range, size_t run, struct stream *stream, bool reads)
{
    struct levels *levels = range->levels;
    struct view_levels *views = &levels->views;
    const size_t links = levels->plan->roles.receiver_count,
                 pixels = pixels_count(&levels->plan->pixels),
                 receivers = levels->world->receiver_count;
    pass(stream, reads, levels->gains + run * links, links * sizeof *levels->gains);
    if (run >= levels->plan->roles.mapped)
        return;
    pass(stream, reads, levels->map_db + run * pixels, pixels * sizeof *levels->map_db);
    pass(stream, reads, &levels->pixels_below_floor[run], sizeof *levels->pixels_below_floor);
    for (size_t i = 0; views->echoes && i < receivers; i++)
        pass_echo(stream, reads, &views->echoes[run * receivers + i]);
    for (size_t i = 0; i < levels->plan->views.slices.count; i++) {
        const struct slice *slice = &levels->plan->views.slices.items[i];
        if (slice->transmitter == run)
            pass(stream, reads, views->slices_db + slice->first_point,
                 slice_points(slice) * sizeof(float));
    }
    if (run == 0) {
        pass(stream, reads, &views->frame_steps, sizeof views->frame_steps);
        pass(stream, reads, views->frames,
             FRAMES * frame_points(&levels->plan->views) * sizeof(float));
    }
}

static void pass_block(struct stream *stream, bool reads, struct field_block *block)
{
    pass(stream, reads, &block->source, sizeof block->source);
    pass(stream, reads, &block->points, sizeof block->points);
    if (reads)
        block->loss_db = allocate((size_t)box_volume(&block->points), sizeof *block->loss_db);
    pass(stream, reads, block->loss_db,
         (size_t)box_volume(&block->points) * sizeof *block->loss_db);
}

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct run_range *range = self;
    struct view_levels *views = &range->levels->views;
    if (kind != PIECE_GLOBAL)
        return;
    if (range->levels->gains)
        stream_write(stream, &(char){LEVELS}, 1);
    for (size_t i = 0; range->levels->gains && i < range->count; i++)
        pass_run(range, range->first + i, stream, false);
    for (size_t i = 0; i < views->field.count; i++) {
        if (views->field.items[i].source - range->first >= range->count)
            continue;
        stream_write(stream, &(char){FIELD_BLOCK}, 1);
        pass_block(stream, false, &views->field.items[i]);
    }
    if (stream->written_bytes > 0)
        stream_write(stream, &(char){END}, 1);
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    const struct run_range *range = self;
    for (char next = END; stream_read(stream, &next, 1) && next != END;) {
        for (size_t i = 0; next == LEVELS && i < range->count; i++)
            pass_run(range, range->first + i, stream, true);
        if (next == FIELD_BLOCK) {
            struct field_block block = {0};
            pass_block(stream, true, &block);
            LIST_ADD(&range->levels->views.field, block);
        }
    }
}

struct checkpoint_callbacks levels_callbacks(struct run_range *range)
{
    return (struct checkpoint_callbacks){save, load, .self = range};
}
