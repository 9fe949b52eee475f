/*
 * The encoding is taken from the byte order mark, or else inferred from the bytes, and iconv
 * converts it. Text that could be in some other code page is refused, since it would be garbled.
 */
#include "src/util/input/encoding.h"

#include "base/numbers.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ACCENTED_RUN = 4 };

struct signature {
    const char *bytes;
    size_t length;
    const char *encoding; /* NULL for an archive or a workbook */
};

/* The longer of two that start alike comes first. */
static const struct signature signatures[] = {
    {"\xef\xbb\xbf", 3, "UTF-8"},  {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"},   {"\xfe\xff", 2, "UTF-16BE"},     {"PK\3\4", 4, NULL},
    {"\xd0\xcf\x11\xe0", 4, NULL}, {"\x1f\x8b", 2, NULL},
};

/* Unmarked UTF-16 starts with ASCII in all our formats, so every other byte is zero. */
static struct signature find_signature(const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (size >= signatures[i].length &&
            memcmp(bytes, signatures[i].bytes, signatures[i].length) == 0)
            return signatures[i];
    if (size >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2])
        return (struct signature){"", 0, bytes[0] ? "UTF-16LE" : "UTF-16BE"};
    return (struct signature){"", 0, "UTF-8"};
}

/*
 * Converts to UTF-8 in `text`, which has room for three times `size` and a NUL. Returns false if
 * the bytes are invalid, or hold a NUL.
 */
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
 * Tells whether the bytes are plausible as Windows-1252. They are not if they hold UTF-8 sequences,
 * which would become "Ã©" and the like, or whole words beyond ASCII, which belong to the code page
 * of another script.
 */
static bool looks_western(const char *bytes, size_t size)
{
    const unsigned char *b = (const unsigned char *)bytes;
    for (size_t i = 0, run = 0; i + 1 < size; i++) {
        run = b[i] > 0xa0 ? run + 1 : 0;
        if (run == MAX_ACCENTED_RUN + 1 ||
            ((b[i] == 0xc2 || b[i] == 0xc3 || (b[i] == 0xe2 && b[i + 1] == 0x80)) &&
             (b[i + 1] & 0xc0) == 0x80))
            return false;
    }
    return true;
}

/*
 * Turns all line endings into \n. It also drops the byte order marks of files that were
 * concatenated, and the Ctrl-Z with which DOS ends a file.
 */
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
    const struct signature mark = find_signature(bytes, size);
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
