#include "table/survey.h"

#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

struct survey survey_new(const struct layout *layout)
{
    const struct survey survey = {NEW(struct column, layout->width), layout->width, 0};
    struct record header = {0}, units = {0};
    record_read(&header, layout->header ? layout->header : "", layout->delimiter);
    record_read(&units, layout->units ? layout->units : "", layout->delimiter);
    for (int i = 0; i < survey.width; i++) {
        const char *heading = record_field(&header, i), *unit = record_field(&units, i);
        survey.columns[i] = (struct column){.heading = string_copy(heading),
                                            .label = *unit ? string_format("%s (%s)", heading, unit)
                                                           : string_copy(heading),
                                            .low = INFINITY,
                                            .high = -INFINITY,
                                            .previous = -INFINITY};
    }
    record_free(&header);
    record_free(&units);
    return survey;
}

/* FNV-1a. */
static double hash_of(const char *word)
{
    uint32_t hash = 2166136261U;
    for (; *word; word++)
        hash = (hash ^ (unsigned char)*word) * 16777619U;
    return hash;
}

static void add_level(struct column *column, double level)
{
    if (column->repeats && column->level_count == MOST_LEVELS)
        return;
    for (int i = 0; i < column->level_count; i++)
        if (column->levels[i] == level) {
            column->repeats = true;
            return;
        }
    if (column->level_count < MOST_LEVELS)
        column->levels[column->level_count++] = level;
}

static void add_marks(struct column *column, const char *field, int line)
{
    const struct numeral *numeral = &column->last;
    struct mark_use *use = numeral->mark == ',' ? &column->comma : &column->point;
    column->point.groups |= numeral->group == '.';
    column->comma.groups |= numeral->group == ',';
    if (!numeral->mark) {
        column->largest_unmarked = real_max(column->largest_unmarked, fabs(numeral->value));
        return;
    }
    if (!numeral->doubtful) {
        use->certain = true;
        return;
    }
    use->largest_doubt = real_max(use->largest_doubt, fabs(numeral->value));
    use->padded |= string_ends(field, "0");
    if (!use->doubt_line) {
        use->doubt_line = line;
        snprintf(use->doubt, sizeof use->doubt, "%s", field);
    }
}

static void add_number(struct column *column, double value)
{
    column->numbers++;
    column->low = real_min(column->low, value);
    column->high = real_max(column->high, value);
    column->fractional |= value != floor(value);
    column->unordered |= value <= column->previous;
    column->previous = value;
    add_level(column, value);
}

void survey_add(struct survey *survey, const struct record *row, int line)
{
    survey->rows++;
    for (int i = 0; i < survey->width; i++) {
        struct column *column = &survey->columns[i];
        const char *field = record_field(row, i);
        column->last = numeral_read(field);
        if (column->last.kind == NUMERAL_NUMBER) {
            add_number(column, column->last.value);
            add_marks(column, field, line);
        } else if (column->last.kind == NUMERAL_INVALID) {
            column->words++;
            add_level(column, hash_of(field));
        }
    }
}

void survey_free(struct survey *survey)
{
    for (int i = 0; i < survey->width; i++) {
        free(survey->columns[i].heading);
        free(survey->columns[i].label);
    }
    free(survey->columns);
}

bool column_is_numeric(const struct column *column)
{
    return column->numbers > column->words;
}

/* Rows may have been sorted, or up to half of them removed, since they were numbered. */
bool column_counts_rows(const struct column *column, int rows)
{
    return column->numbers > 1 && !column->words && !column->fractional && !column->repeats &&
           column->low >= 0 && (column->low <= 1 || !column->unordered) &&
           column->high - column->low < 2.0 * rows;
}
