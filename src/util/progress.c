/*
 * Redraws one line of the terminal in place. The time left assumes that the rate so far will hold.
 */
#include "src/util/progress.h"

#include "src/util/notes.h"

#include <math.h>
#include <unistd.h>

enum { BAR_WIDTH = 40 };

struct progress progress_start(bool wanted)
{
    return (struct progress){.visible = wanted && isatty(STDERR_FILENO),
                             .started_s = clock_seconds()};
}

void progress_show(struct progress *progress, double fraction)
{
    if (!progress->visible)
        return;
    progress->fraction = fmax(progress->fraction, fmin(fraction, 0.99));
    double now_s = clock_seconds();
    if (now_s - progress->drawn_s < 0.2)
        return;
    progress->drawn_s = now_s;

    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < progress->fraction * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] %2.0f%%", bar, 100 * progress->fraction);
    if (progress->fraction > 0.02) {
        double left_s = (now_s - progress->started_s) * (1 / progress->fraction - 1);
        fprintf(stderr, "  %s left", format_duration(left_s).text);
    }
    fputs("\033[K", stderr);
}

void progress_erase(struct progress *progress)
{
    if (progress->visible)
        fputs("\r\033[K", stderr);
}
