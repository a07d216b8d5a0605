/* Lists to choose from: problems and lessons, or settings. */
#pragma once

#include "problem/model.h"

struct menu_item {
    char *name, *summary, *detail;
    char *line;         /* for the prompt */
    bool needs_editing; /* open the prompt with the line, rather than carry it out */
    const char *group;  /* "" for none */
};

enum menu_kind { MENU_CLOSED, MENU_PROBLEMS, MENU_SETTINGS };

/* Zero-initialise to start closed. */
struct menu {
    enum menu_kind kind;
    struct menu_item *all;
    int total;
    char search[32];
    const struct menu_item **items; /* those that match it; there may be none */
    int count, selected;
};

void menu_open_problems(struct menu *menu, bool at_lessons);
void menu_open_settings(struct menu *menu, const struct model *model);
void menu_close(struct menu *menu);
/* Adds an ASCII character to the search, or for 0 takes the last one off. */
void menu_type(struct menu *menu, char letter);
