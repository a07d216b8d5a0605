#include "table/numeral.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/unicode.h"

#include <math.h>
#include <string.h>

enum { LONGEST = 96 };

static const char digits[] = "0123456789";

static bool is_missing(const char *field)
{
    static const char *const words[] = {"",     "na",   "n/a",  "#n/a",    "n.a.", "nan",
                                        "-nan", "null", "none", "missing", "nd",   "-",
                                        "--",   ".",    "?",    "<na>",    "\\n"};
    for (int i = 0; i < COUNT_OF(words); i++)
        if (ascii_is(field, words[i]))
            return true;
    return false;
}

/* Copies the field with look-alikes made plain. False if it cannot be a number. */
static bool make_plain(const char *field, char *plain)
{
    size_t length = 0;
    while (*field) {
        const uint32_t code = unicode_next(&field);
        const char ascii[] = {(char)code, '\0'};
        const char *piece = code < 0x80 ? ascii : unicode_plain(code);
        if (!piece || length + 4 > LONGEST)
            return false;
        while (*piece)
            plain[length++] = *piece++;
    }
    plain[length] = '\0';
    return true;
}

/* The separator that groups thousands, if the number can be read in no other way. */
static char grouping_mark(const char *number)
{
    const size_t lead = strspn(number, digits);
    const char mark = number[lead];
    if (lead < 1 || lead > 3 || *number == '0' || !mark || !strchr(",. '", mark) ||
        strspn(number + lead + 1, digits) != 3)
        return 0;
    const char next = number[lead + 4];
    return (char)(mark == ' ' || mark == '\'' || next == ',' || next == '.' ? mark : 0);
}

static void ungroup(char *number, char mark)
{
    char *to = number + strspn(number, digits);
    const char *from = to;
    for (; *from == mark && strspn(from + 1, digits) == 3; from += 4, to += 3)
        memmove(to, from + 1, 3);
    memmove(to, from, strlen(from) + 1);
}

static struct numeral read_unsigned(char *number)
{
    const struct numeral invalid = {.kind = NUMERAL_INVALID};
    const char group = grouping_mark(number);
    struct numeral numeral = {.kind = NUMERAL_NUMBER, .group = group};
    if (group)
        ungroup(number, group);
    const size_t lead = strspn(number, digits);
    if (number[lead] == '.' || number[lead] == ',') {
        numeral.mark = number[lead];
        numeral.doubtful = !group && lead >= 1 && lead <= 3 && *number != '0' &&
                           strspn(number + lead + 1, digits) == 3 && !number[lead + 4];
        number[lead] = '.';
    }
    char *fortran = strpbrk(number, "dD");
    if (fortran)
        *fortran = 'e';
    if ((group && numeral.mark == group) || (!lead && !numeral.mark) ||
        number[strspn(number, "0123456789.eE+-")])
        return invalid;
    char *end = NULL;
    numeral.value = strtod(number, &end);
    return *end || !isfinite(numeral.value) ? invalid : numeral;
}

struct numeral numeral_read(const char *field)
{
    char buffer[LONGEST];
    if (!make_plain(field, buffer))
        return (struct numeral){.kind = NUMERAL_INVALID};
    char *plain = string_trim(buffer);
    const bool negative = *plain == '-';
    if (!strpbrk(plain, digits))
        return (struct numeral){.kind = is_missing(plain) ? NUMERAL_MISSING : NUMERAL_INVALID};
    struct numeral numeral = read_unsigned(plain + (negative || *plain == '+'));
    numeral.value = negative ? 0 - numeral.value : numeral.value;
    return numeral;
}

bool numeral_is_quantity(const char *field)
{
    static const char *const leads[] = {"<", ">", "~", "≈", "≤", "≥", "$", "'", " ", "+", "-", "−"};
    static const char *const scales[] = {"1/",  "1e",  "10^", "10*", "10-",
                                         "10⁻", "10²", "10³", "10⁶"};
    if (numeral_read(field).kind == NUMERAL_NUMBER)
        return true;
    for (int i = 0; i < COUNT_OF(leads); i++)
        if (string_starts(field, leads[i]))
            field += strlen(leads[i]);
    for (int i = 0; i < COUNT_OF(scales); i++)
        if (ascii_starts(field, scales[i]))
            return false;
    field += *field == '.';
    const size_t length = strspn(field, digits);
    return length > 0 && field[length] != '-' && field[length] != '/';
}
