/* Lists to choose from: problems and lessons, or settings. */
#pragma once

#include "problem/model.h"

struct menu_item {
    char *name, *summary, *detail;
    char *line;         /* for the prompt */
    bool needs_editing; /* open the prompt with the line, rather than carry it out */
};

enum menu_kind { MENU_CLOSED, MENU_PROBLEMS, MENU_SETTINGS };

/* Zero-initialise to start closed. */
struct menu {
    enum menu_kind kind;
    struct menu_item *items;
    int count, selected;
};

void menu_open_problems(struct menu *menu, bool at_lessons);
void menu_open_settings(struct menu *menu, const struct model *model);
void menu_close(struct menu *menu);
