#include "base/unicode.h"

#include "base/memory.h"

#include <string.h>
#include <wchar.h>

struct spelling {
    uint32_t code;
    const char *ascii;
};

static const struct spelling look_alikes[] = {
    {0x00A0, " "}, {0x2002, " "},  {0x2003, " "},  {0x2007, " "},  {0x2009, " "},  {0x200A, " "},
    {0x202F, " "}, {0x3000, " "},  {0x200B, ""},   {0xFEFF, ""},   {0x2060, ""},   {0x00AD, ""},
    {0x200E, ""},  {0x200F, ""},   {0x2212, "-"},  {0x2010, "-"},  {0x2011, "-"},  {0x2012, "-"},
    {0x2013, "-"}, {0x2014, "-"},  {0x00D7, "*"},  {0x00B7, "*"},  {0x22C5, "*"},  {0x2217, "*"},
    {0x2219, "*"}, {0x00F7, "/"},  {0x2215, "/"},  {0x2264, "<="}, {0x2265, ">="}, {0x2260, "!="},
    {0x223C, "~"}, {0x02DC, "~"},  {0x00B2, "^2"}, {0x00B3, "^3"}, {0x2074, "^4"}, {0x2018, "'"},
    {0x2019, "'"}, {0x201C, "\""}, {0x201D, "\""}, {0x00B5, "μ"},
};

static const struct spelling symbols[] = {
    {U'·', "-"}, {U'×', "x"},  {U'…', "..."}, {U'←', "<-"},  {U'→', "->"}, {U'↑', "^"},
    {U'↓', "v"}, {U'✓', "ok"}, {U'✗', "!!"},  {U'▸', ">"},   {U'•', "o"},  {U'●', "O"},
    {U'○', "o"}, {U'±', "+-"}, {U'µ', "u"},   {U'─', "-"},   {U'━', "="},  {U'│', "|"},
    {U'╭', "+"}, {U'╮', "+"},  {U'╰', "+"},   {U'╯', "+"},   {U'┤', "+"},  {U'┄', "-"},
    {U'┊', ":"}, {U'█', "#"},  {U'▲', "^"},   {U'▼', "v"},   {U'◆', "@"},  {U'░', "."},
    {U'▒', "+"}, {U'▓', "%"},  {U'≈', "~"},   {U'∞', "inf"}, {U'├', "+"},  {U'°', "deg"},
};

static const char *const greek[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",   "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",    "rho",   "sigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega",
};

uint32_t unicode_next(const char **cursor)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return UNICODE_INVALID;
    const int extra = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> extra);
    for (int i = 1; i <= extra; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UNICODE_INVALID;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < smallest[extra] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return UNICODE_INVALID;
    *cursor += extra;
    return code;
}

void unicode_add(struct text *text, uint32_t code)
{
    static const uint32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4];
    for (int i = extra; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(leads[extra] | code);
    text_add_bytes(text, bytes, (size_t)extra + 1);
}

bool unicode_is_control(uint32_t code)
{
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || reorders;
}

int unicode_columns(uint32_t code)
{
    const int columns = code < 0x300 ? 1 : wcwidth((wchar_t)code);
    return columns < 0 ? 1 : columns;
}

static const char *look_up(const struct spelling *table, int count, uint32_t code)
{
    for (int i = 0; i < count; i++)
        if (table[i].code == code)
            return table[i].ascii;
    return NULL;
}

const char *unicode_plain(uint32_t code)
{
    return code < 0x80 ? NULL : look_up(look_alikes, COUNT_OF(look_alikes), code);
}

const char *unicode_spelling(uint32_t code)
{
    const char *ascii = look_up(symbols, COUNT_OF(symbols), code);
    if (!ascii)
        ascii = unicode_plain(code);
    if (!ascii && code >= U'α' && code <= U'ω')
        ascii = greek[code - U'α'];
    return ascii ? ascii : "?";
}

static void add_spelled(struct text *out, uint32_t code)
{
    if (code >= U'Α' && code <= U'Ω')
        text_format(out, "%c%s", greek[code - U'Α'][0] - 'a' + 'A', greek[code - U'Α'] + 1);
    else if (code >= U'À' && code <= U'ÿ')
        text_add_bytes(
            out, &"AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy"[code - U'À'],
            1);
    else if (code >= U'₀' && code <= U'₉')
        unicode_add(out, '0' + code - U'₀');
    else
        text_add(out, unicode_spelling(code));
}

void unicode_display(struct text *out, const char *string, enum charset charset)
{
    while (*string) {
        const uint32_t code = unicode_next(&string);
        if (code == '\t')
            text_add(out, " ");
        else if (code != '\n' && unicode_is_control(code))
            text_add(out, "?");
        else if (code >= 0x80 && charset == CHARSET_ASCII)
            add_spelled(out, code);
        else
            unicode_add(out, code);
    }
}

int unicode_width(const char *string, enum charset charset)
{
    struct text shown = {0};
    unicode_display(&shown, string, charset);
    int width = 0;
    for (const char *cursor = text_string(&shown); *cursor;)
        width += unicode_columns(unicode_next(&cursor));
    text_free(&shown);
    return width;
}

/* Where the line starting at `start` ends: at a newline, the last blank that fits, or mid-word. */
static const char *line_end(const char *start, int width)
{
    const char *blank = NULL;
    const char *cursor = start;
    for (int used = 0; *cursor && *cursor != '\n';) {
        const char *before = cursor;
        const uint32_t code = unicode_next(&cursor);
        if (code == ' ' && before > start)
            blank = before;
        used += unicode_columns(code);
        if (used > width && before > start)
            return blank ? blank : before;
    }
    return cursor;
}

void unicode_wrap(struct text *out, const char *string, int width, enum charset charset)
{
    struct text shown = {0};
    unicode_display(&shown, string, charset);
    for (const char *start = text_string(&shown); *start;) {
        const char *end = line_end(start, width);
        text_add_bytes(out, start, (size_t)(end - start));
        text_add(out, "\n");
        start = *end == '\n' ? end + 1 : end + strspn(end, " ");
    }
    text_free(&shown);
}
