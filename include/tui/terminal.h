/* The terminal. The only file that uses curses, and the owner of the explorer's signals. */
#pragma once

#include "plot/canvas.h"
#include "tui/input.h"

/* Whether this TERM names a VT100 or one of its family, which have neither Unicode nor colour. */
bool terminal_is_dec(const char *type);

/* False, with the terminal untouched, if it cannot show the explorer. */
bool terminal_open(bool ascii, struct display *display, struct error *error);
void terminal_close(void);

void terminal_size(int *width, int *height);
/* A blank canvas of the terminal's size. */
struct canvas terminal_canvas(void);
/* Sends the cells that changed. A cursor_x below 0 hides the cursor. */
void terminal_show(const struct canvas *canvas, int cursor_x, int cursor_y);
void terminal_repaint(void);

/* Does not block. Ctrl-Z is handled here, and SIGINT arrives as Ctrl-C. */
struct input terminal_read(void);
/* Sleeps until there is input, a signal, or a byte on `wake`; a negative time is for ever. */
void terminal_wait(int wake, double seconds);
