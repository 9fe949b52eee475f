#include "src/util/input/encoding.h"

#include "base/numbers.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_ACCENTED_RUN = 4 };

struct mark {
    const char *bytes;
    size_t length;
    const char *encoding; /* NULL for what is no text */
};

/* The longer of two that start alike comes first. */
static const struct mark marks[] = {
    {"\xef\xbb\xbf", 3, "UTF-8"},  {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"},   {"\xfe\xff", 2, "UTF-16BE"},     {"PK\3\4", 4, NULL},
    {"\xd0\xcf\x11\xe0", 4, NULL}, {"\x1f\x8b", 2, NULL},
};

/* Unmarked UTF-16 starts with ASCII in all our formats, so every other byte is zero. */
static struct mark find_mark(const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (size >= marks[i].length && memcmp(bytes, marks[i].bytes, marks[i].length) == 0)
            return marks[i];
    if (size >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2])
        return (struct mark){"", 0, bytes[0] ? "UTF-16LE" : "UTF-16BE"};
    return (struct mark){"", 0, "UTF-8"};
}

/* `text` has room for three times the size. False where it stops short, or meets a zero. */
static bool convert(const char *bytes, size_t size, const char *encoding, char *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *next = (char *)bytes, *end = text;
    size_t room = 3 * size;
    if ((intptr_t)converter != -1) {
        iconv(converter, &next, &size, &end, &room);
        iconv_close(converter);
    }
    *end = '\0';
    return size == 0 && text + strlen(text) == end;
}

/*
 * Not if it has pairs that are UTF-8, and would be "Ã©" and the like; nor whole words beyond ASCII,
 * which belong to the code page of some other script.
 */
static bool looks_western(const char *bytes, size_t size)
{
    const unsigned char *b = (const unsigned char *)bytes;
    for (size_t i = 0, run = 0; i + 1 < size; i++) {
        run = b[i] > 0xa0 ? run + 1 : 0;
        if (run == LONGEST_ACCENTED_RUN + 1 ||
            ((b[i] == 0xc2 || b[i] == 0xc3 || (b[i] == 0xe2 && b[i + 1] == 0x80)) &&
             (b[i + 1] & 0xc0) == 0x80))
            return false;
    }
    return true;
}

/* Also drops the marks of files that were joined, and the Ctrl-Z with which DOS ends one. */
static void unify_lines(char *text)
{
    char *end = text;
    for (const char *c = text; *c; c++) {
        if (*c == '\xef' && strncmp(c, "\xef\xbb\xbf", 3) == 0)
            c += 2;
        else if (*c == '\r' && c[1] != '\n' && c[1] != '\r')
            *end++ = '\n';
        else if (*c != '\r' && (*c != '\x1a' || c[1]))
            *end++ = *c;
    }
    *end = '\0';
}

char *encoding_decode(const char *bytes, size_t size, const char *path, struct error *error)
{
    const struct mark mark = find_mark(bytes, size);
    if (!mark.encoding) {
        error_set(error, ERROR_INPUT,
                  "%s: this is a workbook or an archive, not text; unpack it, or save it as CSV",
                  path);
        return NULL;
    }
    char *text = allocate(3 * size + 1, 1);
    const bool is_unmarked = mark.length == 0 && strcmp(mark.encoding, "UTF-8") == 0;
    const bool is_valid =
        convert(bytes + mark.length, size - mark.length, mark.encoding, text) ||
        (is_unmarked && looks_western(bytes, size) && convert(bytes, size, "WINDOWS-1252", text));
    unify_lines(text);
    if (is_valid)
        return text;
    struct origin origin = {path, 1, 0};
    for (const char *c = text; *c; c++)
        origin.line += *c == '\n';
    error_at(error, origin, "this is not %s text; save the file as UTF-8",
             is_unmarked ? "wholly UTF-8, UTF-16 or Windows-1252" : mark.encoding);
    free(text);
    return NULL;
}
