/*
 * The rate is that since the line was last drawn. The efficiency is the share of all processed
 * events that have not been undone.
 */
#include "src/runtime/library/events/progress_line.h"

#include <math.h>
#include <stdio.h>

struct progress_line progress_line_start(bool is_wanted, double end)
{
    return (struct progress_line){progress_start(is_wanted), .end = end};
}

void progress_line_show(void *context, const struct event_progress *progress)
{
    struct progress_line *line = context;
    const double now_s = clock_seconds(), drawn_s = line->terminal.drawn_s;
    const double kept = (double)(progress->processed - progress->undone);
    if (line->terminal.visible && drawn_s > 0) {
        fprintf(stderr, "\rGVT %.6g", progress->time);
        if (!isinf(line->end))
            fprintf(stderr, " of %.6g", line->end);
        fprintf(stderr, ", %.3g events, %.3g a second, efficiency %.1f%%\033[K", kept,
                fmax(kept - line->kept_events, 0) / (now_s - drawn_s),
                progress->processed ? 100 * kept / (double)progress->processed : 100);
    }
    line->terminal.drawn_s = now_s;
    line->kept_events = kept;
}

void progress_line_erase(struct progress_line *line)
{
    progress_erase(&line->terminal);
}
