/* Assembles an animated PNG from ordinary PNG files of one size and pixel format. */
#ifndef SRC_REPORT_DRAW_APNG_H
#define SRC_REPORT_DRAW_APNG_H

#include "src/util/memory.h"

/* Returns an animation that loops, and shows each frame for `frame_ms`. free() its items. */
byte_list apng_join(const byte_list *frames, size_t count, unsigned frame_ms);

#endif
