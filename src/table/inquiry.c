#include "table/inquiry.h"

#include "base/memory.h"
#include "table/advice.h"

bool inquiry_is_unread(const struct inquiry *inquiry, int column)
{
    return layout_role(inquiry->layout, column) == ROLE_COUNT;
}

bool inquiry_counts_rows(const struct inquiry *inquiry, int column)
{
    return column_counts_rows(&inquiry->survey->columns[column],
                              inquiry->survey->rows + table_skipped(inquiry->table) -
                                  inquiry->table->skipped[SKIP_MISSING]);
}

struct excerpt inquiry_name(const struct inquiry *inquiry, int column)
{
    const char *label = inquiry->survey->columns[column].label;
    char *name = *label ? string_format("'%s'", label) : string_format("column %d", column + 1);
    const struct excerpt excerpt = excerpt_of(name);
    free(name);
    return excerpt;
}

const char *inquiry_role(const struct inquiry *inquiry, enum role role)
{
    const struct take *take = inquiry->layout->takes;
    while (take->rule.kind != COLUMN_VALUE)
        take++;
    return role == ROLE_U ? query_quantity(inquiry->query, take->rule.quantity).name
                          : role_names[role];
}

void inquiry_advise(struct text *out, const struct inquiry *inquiry, const int column[ROLE_COUNT],
                    enum role role)
{
    if (inquiry->layout->plain) {
        advice_write(out, column, &inquiry->header);
    } else if (column[role] < 0) {
        text_add(out, "a column statement for each that is read");
    } else {
        text_format(out, "column %s = ", inquiry_role(inquiry, role));
        advice_write_entry(out, &inquiry->header, column[role]);
    }
}

bool inquiry_hold(struct table *table, const struct survey *survey, const struct layout *layout,
                  const struct table_query *query, struct error *error)
{
    if (!layout->header || query->series)
        return true;
    struct inquiry inquiry = {.table = table, .survey = survey, .layout = layout, .query = query};
    record_read(&inquiry.header, layout->header, layout->delimiter);
    for (int i = 0; i < survey->width; i++)
        inquiry.hints[i] = hint_of(survey->columns[i].label);
    roles_weigh_stated(&inquiry);
    bool all_stated = true;
    for (enum role role = 0; role < ROLE_COUNT; role++)
        all_stated &= layout->column[role] < 0 || layout->chosen[role] != CHOSEN_BY_SYNONYM;
    if (!all_stated) {
        roles_weigh(&inquiry);
        unread_weigh(&inquiry);
    }
    const bool good =
        !inquiry.refusal.length ||
        error_set(error, "%s:%d: %s", query->name, layout->header_line, inquiry.refusal.data);
    record_free(&inquiry.header);
    text_free(&inquiry.refusal);
    return good;
}
