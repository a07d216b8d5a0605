/* Line editing. The only file that uses readline. */
#pragma once

#include "base/text.h"
#include "tui/input.h"

/* Embed as the first member of the struct that knows the names. */
struct completer {
    /* Adds the words that could follow `before`. Returns true if a file name belongs there. */
    bool (*offer)(const struct completer *completer, const char *before, struct notes *words);
};

void prompt_start(const struct completer *completer);
void prompt_finish(void);

void prompt_open(const char *label, const char *initial);
void prompt_close(void);
bool prompt_is_open(void);

/* Returns the line when it is entered, which closes the prompt; else NULL. Free it. */
char *prompt_feed(const struct input *input);
void prompt_insert(const char *text);
/* Adds a line to the history, which is kept under XDG_STATE_HOME where that can be written. */
void prompt_remember(const char *line);

struct prompt_state {
    const char *label, *line;
    size_t point;                /* in bytes */
    const struct notes *matches; /* of an ambiguous completion */
};
struct prompt_state prompt_state(void);
