/* Character encodings, declared in base/file.h. */
#include "base/file.h"
#include "base/memory.h"
#include "base/unicode.h"

#include <string.h>

enum { HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, SURROGATES_END = 0xE000 };

struct encoding {
    size_t unit; /* bytes per code unit */
    bool big_endian;
};

/* Windows-1252 differs from Latin-1 only at 0x80 to 0x9F. iconv's module for it is missing on
 * minimal systems. */
static const uint32_t windows_1252[] = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

static bool starts(const unsigned char *bytes, size_t count, const char *mark, size_t length)
{
    return count >= length && memcmp(bytes, mark, length) == 0;
}

static struct encoding detect(const unsigned char *bytes, size_t count)
{
    if (starts(bytes, count, "\xFF\xFE\0\0", 4) || starts(bytes, count, "\0\0\xFE\xFF", 4))
        return (struct encoding){4, bytes[0] == 0};
    if (starts(bytes, count, "\xFF\xFE", 2) || starts(bytes, count, "\xFE\xFF", 2))
        return (struct encoding){2, bytes[0] == 0xFE};
    /* UTF-16 without a mark: mostly ASCII, so every other byte is zero. */
    const size_t sample = count < 512 ? count : 512;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == 0;
    for (int side = 0; side < 2; side++)
        if (3 * zeros[side] > sample && 16 * zeros[1 - side] < sample)
            return (struct encoding){2, side == 0};
    return (struct encoding){1, false};
}

static uint32_t read_unit(const unsigned char *bytes, struct encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return unit;
}

static void decode_wide(struct text *out, const unsigned char *bytes, size_t count,
                        struct encoding encoding)
{
    for (size_t at = 0; at + encoding.unit <= count; at += encoding.unit) {
        uint32_t code = read_unit(bytes + at, encoding);
        if (encoding.unit == 2 && code >= HIGH_SURROGATES && code < LOW_SURROGATES &&
            at + 4 <= count) {
            const uint32_t low = read_unit(bytes + at + 2, encoding);
            if (low >= LOW_SURROGATES && low < SURROGATES_END) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                at += 2;
            }
        }
        const bool unpaired = code >= HIGH_SURROGATES && code < SURROGATES_END;
        unicode_add(out, code > 0x10FFFF || unpaired ? UNICODE_INVALID : code);
    }
}

/* Bytes that are not valid UTF-8 are read as Windows-1252. */
static void decode_narrow(struct text *out, const char *bytes, size_t count)
{
    struct text ended = {0};
    text_add_bytes(&ended, bytes, count);
    const char *run = ended.data;
    const char *cursor = run;
    while (cursor < ended.data + count) {
        const char *before = cursor;
        if (unicode_next(&cursor) != UNICODE_INVALID || cursor - before > 1)
            continue;
        const unsigned char byte = (unsigned char)*before;
        text_add_bytes(out, run, (size_t)(before - run));
        unicode_add(out, byte >= 0xA0 ? byte : windows_1252[byte & 0x1F]);
        run = cursor;
    }
    text_add_bytes(out, run, (size_t)(cursor - run));
    text_free(&ended);
}

static bool is_binary(const struct text *text)
{
    size_t controls = 0;
    for (size_t i = 0; i < text->length; i++) {
        const unsigned char byte = (unsigned char)text->data[i];
        if (byte == 0)
            return true;
        controls += byte < 0x20 && !strchr("\t\n\r\f\a\x1A\x1B", byte);
    }
    return controls > 4 + text->length / 50; /* a few strays do not spoil a text */
}

/* Drops the byte-order mark and a DOS end-of-file mark, and makes every line end '\n'. */
static void tidy(char *string)
{
    const char *from = string;
    while (string_starts(from, "\xEF\xBB\xBF"))
        from += 3;
    for (; *from; from++)
        if (*from == '\r' && from[1] != '\n')
            *string++ = '\n';
        else if (*from != '\r' && *from != '\x1A')
            *string++ = *from;
    *string = '\0';
}

/* .xlsx and .ods are zip files, .xls is a compound file, and the rest are XML. */
static bool is_spreadsheet(const unsigned char *raw, size_t count)
{
    static const char *const marks[] = {"urn:schemas-microsoft-com:office:spreadsheet",
                                        "opendocument.spreadsheet"};
    bool found = starts(raw, count, "PK\x03\x04", 4) || starts(raw, count, "\xD0\xCF\x11\xE0", 4);
    for (int i = 0; i < COUNT_OF(marks) && starts(raw, count, "<?xml", 5); i++)
        found |= memmem(raw, count, marks[i], strlen(marks[i])) != NULL;
    return found;
}

char *file_decode(const char *bytes, size_t count, const char *name, struct error *error)
{
    const unsigned char *raw = (const unsigned char *)bytes;
    if (is_spreadsheet(raw, count)) {
        error_set(error, "%s: this is a spreadsheet, or another binary file; save it as CSV", name);
        return NULL;
    }
    const struct encoding encoding = detect(raw, count);
    struct text text = {0};
    if (encoding.unit == 1)
        decode_narrow(&text, bytes, count);
    else
        decode_wide(&text, raw, count, encoding);
    if (is_binary(&text)) {
        text_free(&text);
        error_set(error, "%s: this is a binary file, not text; save it as plain text or CSV", name);
        return NULL;
    }
    char *string = text_take(&text);
    tidy(string);
    return string;
}
