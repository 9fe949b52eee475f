/*
 * A rank's piece is a sequence of tagged records: the maps, links and views if it is rank 0, then
 * its blocks of the field. One set of functions both writes and reads a record, so that the two
 * cannot disagree on the order.
 */
#include "src/solvers/levels.h"

#include <assert.h>

enum { TAG_END, TAG_LEVELS, TAG_FIELD_BLOCK };

static void transfer(struct stream *stream, bool is_reading, void *bytes, size_t count)
{
    if (is_reading)
        stream_read(stream, bytes, count);
    else
        stream_write(stream, bytes, count);
}

/* A count of -1 in the header marks a link that has no impulse response. */
static void transfer_echo(struct stream *stream, bool is_reading, struct echo *echo)
{
    double header[] = {echo->first_ns, echo->step_ns, echo->spread_ns, echo->resolution_ns,
                       echo->gain_db ? (double)echo->count : -1};
    transfer(stream, is_reading, header, sizeof header);
    if (header[4] < 0)
        return;
    if (is_reading)
        *echo =
            (struct echo){header[0],         header[1], allocate((size_t)header[4], sizeof(float)),
                          (size_t)header[4], header[2], header[3]};
    transfer(stream, is_reading, echo->gain_db, echo->count * sizeof *echo->gain_db);
}

static void transfer_run(const struct run_range *range, size_t run, struct stream *stream,
                         bool is_reading)
{
    struct levels *levels = range->levels;
    struct view_levels *views = &levels->views;
    const size_t links = levels->plan->roles.receiver_count,
                 pixels = pixels_count(&levels->plan->pixels),
                 receivers = levels->world->receiver_count;
    transfer(stream, is_reading, levels->gains + run * links, links * sizeof *levels->gains);
    if (run >= levels->plan->roles.mapped)
        return;
    transfer(stream, is_reading, levels->map_db + run * pixels, pixels * sizeof *levels->map_db);
    transfer(stream, is_reading, &levels->pixels_below_floor[run],
             sizeof *levels->pixels_below_floor);
    for (size_t i = 0; views->echoes && i < receivers; i++)
        transfer_echo(stream, is_reading, &views->echoes[run * receivers + i]);
    FOR_EACH (const struct slice, slice, &levels->plan->views.slices)
        if (slice->transmitter == run)
            transfer(stream, is_reading, views->slices_db + slice->first_point,
                     slice_points(slice) * sizeof(float));
    if (run == 0) {
        transfer(stream, is_reading, &views->frame_steps, sizeof views->frame_steps);
        transfer(stream, is_reading, views->frames,
                 FRAMES * frame_points(&levels->plan->views) * sizeof(float));
    }
}

static void transfer_block(struct stream *stream, bool is_reading, struct field_block *block)
{
    transfer(stream, is_reading, &block->source, sizeof block->source);
    transfer(stream, is_reading, &block->points, sizeof block->points);
    if (is_reading)
        block->loss_db = allocate((size_t)box_volume(&block->points), sizeof *block->loss_db);
    transfer(stream, is_reading, block->loss_db,
             (size_t)box_volume(&block->points) * sizeof *block->loss_db);
}

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct run_range *range = self;
    struct view_levels *views = &range->levels->views;
    if (kind != PIECE_GLOBAL)
        return;
    if (range->levels->gains)
        stream_write(stream, &(char){TAG_LEVELS}, 1);
    for (size_t i = 0; range->levels->gains && i < range->count; i++)
        transfer_run(range, range->first + i, stream, false);
    for (size_t i = 0; i < views->field.count; i++) {
        if (views->field.items[i].source - range->first >= range->count)
            continue;
        stream_write(stream, &(char){TAG_FIELD_BLOCK}, 1);
        transfer_block(stream, false, &views->field.items[i]);
    }
    if (stream->written_bytes > 0)
        stream_write(stream, &(char){TAG_END}, 1);
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    const struct run_range *range = self;
    for (char tag = TAG_END; stream_read(stream, &tag, 1) && tag != TAG_END;) {
        for (size_t i = 0; tag == TAG_LEVELS && i < range->count; i++)
            transfer_run(range, range->first + i, stream, true);
        if (tag == TAG_FIELD_BLOCK) {
            struct field_block block = {0};
            transfer_block(stream, true, &block);
            LIST_ADD(&range->levels->views.field, block);
        }
    }
}

struct checkpoint_callbacks levels_callbacks(struct run_range *range)
{
    assert(range->first + range->count <= range->levels->plan->roles.runs);
    return (struct checkpoint_callbacks){save, load, .self = range};
}
