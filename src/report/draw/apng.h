/* An animated PNG, put together from plain ones of one size and pixel format. */
#ifndef SRC_REPORT_DRAW_APNG_H
#define SRC_REPORT_DRAW_APNG_H

#include "src/util/memory.h"

/* It loops, and takes `frame_ms` for each. free() the items. */
byte_list apng_join(const byte_list *frames, size_t count, unsigned frame_ms);

#endif
