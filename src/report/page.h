/* report.html. */
#ifndef SRC_REPORT_PAGE_H
#define SRC_REPORT_PAGE_H

#include "src/report/outcome.h"
#include "src/report/radio/files.h"

struct page {
    const struct outcome *outcome;
    byte_list pictures[PICTURES]; /* of a radio scene */
};

/* Of a struct page. */
void page_write(FILE *out, const void *content);

#endif
