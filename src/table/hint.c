#include "table/hint.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* Each list of words has a blank on both sides of every word. */
static const char *const sure_words[TOPIC_UNKNOWN] = {
    [TOPIC_POSITION] = " position pos distance dist location depth radius height altitude "
                       "elevation coordinate coord tiefe abstand profondeur profundidad ",
    [TOPIC_TIME] = " time times timepoint timestamp datetime date elapsed second seconds sec secs "
                   "minute minutes mins hour hours hr hrs day days week weeks month months year "
                   "years zeit stunden tage temps heure heures jour jours tiempo hora horas dia "
                   "dias día días tijd ",
    [TOPIC_VALUE] = " value values measured observed density dens concentration conc temperature "
                    "temp intensity fluorescence absorbance signal reading response result "
                    "pressure head moisture salinity voltage velocity amplitude temperatur "
                    "température temperatura konzentration ",
    [TOPIC_SPREAD] = " sd std stdev stddev stderr dev deviation se sem err error errors sigma σ "
                     "uncertainty unc var variance cv rsd ci ",
    [TOPIC_LABEL] = " replicate replicates rep repl repeat run trial sample specimen plate well "
                    "dish id index idx row no nr n unnamed note notes comment comments remark "
                    "remarks obs observation "};

static const char *const possible_words[TOPIC_UNKNOWN] = {
    [TOPIC_POSITION] = " x z r length ",
    [TOPIC_TIME] = " t h s d ms min yr age tau duration frame step ",
    [TOPIC_VALUE] = " u y c count counts cells measurement mean avg average "};

static const char *const units[ROLE_COUNT] = {
    [TOPIC_POSITION] = " m mm cm km um µm μm nm ft ",
    [TOPIC_TIME] = " s ms sec secs seconds min mins minutes h hr hrs hour hours d day days week "
                   "weeks yr year years ",
    [TOPIC_VALUE] = " c k f °c °k °f ºc ºf oc ℃ ℉ ° deg degc degf degk degree degrees celsius "
                    "kelvin fahrenheit "};

enum { MOST_WORDS = 12, LONGEST_WORD = 24 };

/* In lower case, each between blanks. Those of the name come before those of the unit. */
struct words {
    char items[MOST_WORDS][LONGEST_WORD + 3];
    int count, in_name;
};

static bool is_letter(char byte)
{
    return (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z') || (unsigned char)byte >= 0x80;
}

static bool is_small(char byte)
{
    return byte >= 'a' && byte <= 'z';
}

/* A capital after a small letter starts a word, as in DensSD and xPos, but not in pH. */
static size_t word_length(const char *at)
{
    size_t length = 1;
    for (; is_letter(at[length]) && !string_starts(at + length, "\u00A0"); length++)
        if (at[length] != ascii_lower(at[length]) && is_small(at[length - 1]) &&
            (length > 1 || is_small(at[length + 1])))
            break;
    return length;
}

static struct words words_of(const char *at)
{
    struct words words = {0};
    bool in_unit = false;
    while (*at && words.count < MOST_WORDS) {
        const bool hard_blank = string_starts(at, "\u00A0");
        if (hard_blank || !is_letter(*at)) {
            in_unit |= words.count > 0 && strchr("([/,", *at);
            at += hard_blank ? 2 : 1;
            continue;
        }
        const size_t length = word_length(at), kept = length < LONGEST_WORD ? length : LONGEST_WORD;
        char *word = words.items[words.count++];
        word[0] = word[kept + 1] = ' ';
        for (size_t i = 0; i < kept; i++)
            word[i + 1] = ascii_lower(at[i]);
        in_unit |= words.count > 1 && strstr(" in per ", word);
        words.in_name += !in_unit;
        at += length;
    }
    return words;
}

static bool has_word(const struct words *words, int from, int to, const char *list)
{
    for (int i = from; list && i < to && i < words->count; i++)
        if (strstr(list, words->items[i]))
            return true;
    return false;
}

/* Only a plain unit counts: mm/day and 1/s measure neither position nor time. */
enum topic hint_of_unit(const char *heading)
{
    const struct words words = words_of(heading);
    const char *slash = strchr(heading, '/');
    if (words.count < 2 || (slash && (words.count > 2 || strpbrk(heading, "([1"))) ||
        strstr(heading, " per ") || strstr(heading, "_per_"))
        return TOPIC_UNKNOWN;
    for (enum topic topic = TOPIC_POSITION; topic <= TOPIC_VALUE; topic++)
        if (has_word(&words, words.count - 1, words.count, units[topic]))
            return topic;
    return TOPIC_UNKNOWN;
}

/* Not "u (mean ± sd)" or "u (sd = 0.1)", which remark on the spread of another column. */
static bool names_spread(const char *heading, const struct words *words)
{
    const char *sign = strstr(heading, "±") ? strstr(heading, "±") : strstr(heading, "+/-");
    const char *bracket = strpbrk(heading, "([");
    if (bracket && has_word(words, words->in_name, words->count, " mean avg average "))
        return false;
    if (bracket && strpbrk(bracket, "=0") &&
        !has_word(words, 0, words->in_name, sure_words[TOPIC_SPREAD]))
        return false;
    return (sign && !strpbrk(sign, "0123456789")) ||
           has_word(words, 0, words->count, sure_words[TOPIC_SPREAD]);
}

struct hint hint_of(const char *heading)
{
    const struct words words = words_of(heading);
    const enum topic unit = hint_of_unit(heading);
    if (names_spread(heading, &words))
        return (struct hint){TOPIC_SPREAD, true};
    /* A capital T is a temperature more often than a time. */
    if (heading_is(heading, "t") &&
        (unit == TOPIC_VALUE || (*heading == 'T' && unit != TOPIC_TIME)))
        return (struct hint){TOPIC_VALUE, unit == TOPIC_VALUE};
    for (int i = 0; i < words.in_name; i++)
        for (enum topic topic = 0; topic < TOPIC_UNKNOWN; topic++)
            if (has_word(&words, i, i + 1, sure_words[topic]) &&
                (topic != TOPIC_LABEL || words.in_name == 1))
                return (struct hint){topic, i == 0 || topic == TOPIC_VALUE};
    if (has_word(&words, 0, words.in_name, sure_words[TOPIC_LABEL]) || string_is(heading, "#"))
        return (struct hint){TOPIC_LABEL, false};
    for (enum topic topic = 0; topic < TOPIC_UNKNOWN; topic++)
        if (has_word(&words, 0, 1, possible_words[topic]))
            return (struct hint){topic, false};
    return (struct hint){unit, false};
}

bool hint_is_counter(const char *heading)
{
    return string_is(heading, "X") || heading_is(heading, "obs") ||
           heading_is(heading, "observation") || heading_is(heading, "measurement");
}

/* 2 or b, but not the 0 of u0 or the t of u_t. */
static bool is_ordinal(const char *rest, bool parted)
{
    return (*rest >= '1' && *rest <= '9') ||
           (parted && *rest && strchr("abcdef", ascii_lower(*rest)) && !is_letter(rest[1]));
}

enum kinship hint_kinship(const char *heading, const char *original)
{
    static const char parting[] = " _-.#(";
    if (!*original || hint_of(heading).topic == TOPIC_SPREAD)
        return KIN_NONE;
    const size_t stem = word_length(original);
    if (string_starts(heading, original)) {
        const char *rest = heading + strlen(original), *number = rest + strspn(rest, ".");
        if (number > rest && *number && !number[strspn(number, "0123456789")])
            return KIN_RENAMED;
    }
    char *name = string_slice(original, stem);
    const bool same_name = ascii_starts(heading, name);
    free(name);
    const char *after = same_name ? heading + stem : heading;
    const char *rest = after + strspn(after, parting);
    if (ascii_starts(rest, "rep"))
        return same_name || strpbrk(rest, "123456789") ? KIN_LIKELY : KIN_NONE;
    return same_name && is_ordinal(rest, rest > after) ? KIN_LIKELY : KIN_NONE;
}
