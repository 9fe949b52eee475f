/*
 * A library to preload into the program. Text in a PNG is only pixels, so this notes each text as
 * Cairo is asked to draw it: a line "X Y WIDTH TEXT" in the file "captions", where X and Y are the
 * left end of the baseline. An empty line ends each picture that has text. Threads draw pictures
 * side by side, so each collects its lines and appends them in one write.
 */
#include <cairo.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Declares a pointer to Cairo's own function. It is looked up late, as shells load this too. */
#define FIND(pointer, name)                                                                        \
    __typeof__(name) *(pointer);                                                                   \
    *(void **)&(pointer) = dlsym(RTLD_NEXT, #name)

static _Thread_local FILE *lines;
static _Thread_local char *text;
static _Thread_local size_t length;

static FILE *open_lines(void)
{
    if (!lines && !(lines = open_memstream(&text, &length)))
        abort();
    return lines;
}

void cairo_text_path(cairo_t *cr, const char *utf8)
{
    FIND(draw, cairo_text_path);
    FIND(current_point, cairo_get_current_point);
    double x, y, end_x, end_y;
    current_point(cr, &x, &y);
    draw(cr, utf8);
    current_point(cr, &end_x, &end_y);
    fprintf(open_lines(), "%.2f %.2f %.2f %s\n", x, y, end_x - x, utf8);
}

void cairo_destroy(cairo_t *cr)
{
    FIND(destroy, cairo_destroy);
    destroy(cr);
    if (!lines)
        return;
    fputc('\n', lines);
    fclose(lines);
    lines = NULL;
    const int log = open("captions", O_WRONLY | O_CREAT | O_APPEND, 0644);
    if (log < 0 || write(log, text, length) != (ssize_t)length)
        abort();
    close(log);
    free(text);
}
