/* Finds Unicode's noncharacters, which are valid UTF-8 but which XML and Cairo refuse. */
#ifndef SRC_UTIL_OUTPUT_UNICODE_H
#define SRC_UTIL_OUTPUT_UNICODE_H

#include <stddef.h>

/*
 * Returns the length of the noncharacter that a text starts with, or 0. They are U+FDD0 to U+FDEF,
 * and the last two of each plane.
 */
static inline size_t noncharacter_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] == 0xef ? 3 : 0;
    unsigned code = bytes[0] & 0x0f;
    for (size_t i = 1; i < length; i++) {
        if (!bytes[i])
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    return (code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef) ? length : 0;
}

#endif
