/*
 * The style sheet is inline and pictures are data URLs, so a page needs no other file and no
 * network.
 */
#include "src/util/output/html.h"

#include "src/util/output/unicode.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char style[] =
    "body{margin:0;background:#f4f5f7;color:#1c212b;font:16px/1.5 system-ui,sans-serif}"
    "main{max-width:1100px;margin:0 auto;padding:32px 20px}"
    "h1{font-size:30px;margin:0 0 20px;overflow-wrap:anywhere}"
    "h1 small{display:block;font-size:14px;font-weight:600;color:#33619f;letter-spacing:.06em;"
    "text-transform:uppercase}"
    "h2{font-size:19px;margin:0 0 12px}"
    "section,.card{background:#fff;border:1px solid #dfe2e8;border-radius:8px}"
    "section{padding:20px 24px;margin:16px 0;overflow-x:auto}"
    ".cards{display:grid;grid-template-columns:repeat(auto-fit,minmax(170px,1fr));gap:16px}"
    ".card{padding:14px 20px;font-size:14px;color:#5a6270}"
    ".card b{display:block;font-size:22px;color:#1c212b}"
    ".warnings{background:#fff8e6;border-color:#e5c063}"
    "img,svg{display:block;max-width:100%;height:auto;margin:0 auto}"
    "table{border-collapse:collapse;width:100%;font-size:15px}"
    "th,td{text-align:left;padding:7px 16px 7px 0;border-bottom:1px solid #eceef2}"
    "tr:last-child>*{border:0}th{color:#5a6270;font-weight:600;white-space:nowrap}"
    ".n{text-align:right;font-variant-numeric:tabular-nums}"
    "ul{margin:0;padding-left:20px}p{margin:8px 0 0}summary{cursor:pointer;padding:8px 0}"
    "canvas{display:block;width:100%;height:min(70vh,720px);margin-top:12px;background:#fff;"
    "cursor:crosshair;touch-action:none}select,button{font:inherit}"
    ".keys span{display:inline-block;border-left:16px solid;padding:0 12px 0 5px;font-size:13px}"
    "footer,.aside{color:#5a6270;font-size:14px}"
    "@media print{body{background:none}section{break-inside:avoid}}";

void html_text(FILE *out, const char *text)
{
    for (; *text; text++) {
        const size_t unwritable = noncharacter_length(text);
        text += unwritable ? unwritable - 1 : 0;
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else if (unwritable || ((unsigned char)*text < ' ' && !strchr("\t\n\r", *text)))
            fputc('?', out); /* XML cannot hold these, nor control characters */
        else
            fputc(*text, out);
    }
}

void html_begin(FILE *out, const char *kind, const char *name)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head><meta charset=\"utf-8\">"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>",
          out);
    html_text(out, name);
    fprintf(out, " - %s</title>\n<style>%s</style></head>\n<body><main>\n<h1><small>%s</small>",
            kind, style, kind);
    html_text(out, name);
    fputs("</h1>\n", out);
}

void html_end(FILE *out)
{
    fputs("<footer>Computed with ebbwave " EBBWAVE_VERSION ".</footer>\n</main></body></html>\n",
          out);
}

void html_card(FILE *out, const char *label, const char *format, ...)
{
    fprintf(out, "<div class=\"card\">%s<b>", label);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(out, format, arguments);
    va_end(arguments);
    fputs("</b></div>\n", out);
}

void html_list_section(FILE *out, const char *attributes, const char *title, const text_list *items)
{
    fprintf(out, "<section%s><h2>%s</h2><ul>\n", attributes, title);
    for (size_t i = 0; i < items->count; i++) {
        fputs("<li>", out);
        html_text(out, items->items[i]);
        fputs("</li>\n", out);
    }
    fputs("</ul></section>\n", out);
}

void html_number(FILE *out, int decimals, double value)
{
    if (isnan(value))
        fputs("<td class=\"n\">&ndash;</td>", out);
    else
        fprintf(out, "<td class=\"n\">%.*f</td>", decimals, value);
}

char *base64_encode(const unsigned char *bytes, size_t count)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = allocate((count + 2) / 3 * 4 + 1, 1), *next = text;
    for (size_t first = 0; first < count; first += 3) {
        uint32_t group = 0;
        for (size_t i = first; i < first + 3; i++)
            group = group << 8 | (i < count ? bytes[i] : 0);
        for (size_t i = 0; i < 4; i++)
            *next++ = (char)(first + i <= count ? digits[group >> (18 - 6 * i) & 63] : '=');
    }
    return text;
}

void html_png(FILE *out, const unsigned char *bytes, size_t count, const char *description)
{
    char *text = base64_encode(bytes, count);
    fputs("<img alt=\"", out);
    html_text(out, description);
    fprintf(out, "\" src=\"data:image/png;base64,%s\">\n", text);
    free(text);
}
