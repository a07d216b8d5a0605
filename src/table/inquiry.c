#include "table/inquiry.h"

#include "base/memory.h"

bool inquiry_is_unread(const struct inquiry *inquiry, int column)
{
    return layout_role(inquiry->layout, column) == ROLE_COUNT;
}

bool inquiry_counts_rows(const struct inquiry *inquiry, int column)
{
    return column_counts_rows(&inquiry->survey->columns[column],
                              inquiry->table->count + table_skipped(inquiry->table));
}

struct excerpt inquiry_name(const struct inquiry *inquiry, int column)
{
    const char *label = inquiry->survey->columns[column].label;
    char *name = *label ? string_format("'%s'", label) : string_format("column %d", column + 1);
    const struct excerpt excerpt = excerpt_of(name);
    free(name);
    return excerpt;
}

bool inquiry_hold(struct table *table, const struct survey *survey, const struct layout *layout,
                  const char *name, struct error *error)
{
    if (!layout->header)
        return true;
    struct inquiry inquiry = {.table = table, .survey = survey, .layout = layout};
    record_read(&inquiry.header, layout->header, layout->delimiter);
    for (int i = 0; i < survey->width; i++)
        inquiry.hints[i] = hint_of(survey->columns[i].label);
    if (layout->chosen[ROLE_X] != CHOSEN_BY_SYNONYM) {
        roles_weigh_stated(&inquiry);
    } else {
        roles_weigh(&inquiry);
        unread_weigh(&inquiry);
    }
    const bool good =
        !inquiry.refusal.length ||
        error_set(error, "%s:%d: %s", name, layout->header_line, inquiry.refusal.data);
    record_free(&inquiry.header);
    text_free(&inquiry.refusal);
    return good;
}
