/* What the user did, as the terminal reports it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define CONTROL(letter) ((uint32_t)(letter)&0x1F)

/* Characters are their own code; named keys lie above Unicode. */
enum key {
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 0x1B,
    PRESS_BACKSPACE = 0x7F,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_RIGHT,
    PRESS_LEFT,
    PRESS_HOME,
    PRESS_END,
    PRESS_DELETE,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_BACK_TAB,
};

enum mouse_action { MOUSE_PRESS, MOUSE_DRAG, MOUSE_WHEEL_UP, MOUSE_WHEEL_DOWN };

enum input_kind {
    INPUT_NONE,
    INPUT_KEY,
    INPUT_MOUSE,
    INPUT_PASTE,
    INPUT_REDRAW, /* after a resize or a suspension, or for something not understood */
    INPUT_END,    /* the terminal is gone, or a signal asks to stop */
};

struct input {
    enum input_kind kind;
    uint32_t key;
    bool after_escape; /* Alt, or Esc just before */
    enum mouse_action action;
    int x, y;
    char *pasted; /* free it */
    int signal_number;
};

/* Decodes the bytes after "ESC [" or "ESC O": those that terminfo does not name, and the mouse. */
struct input input_from_sequence(const char *sequence);
/* From a mouse report's button code and its position from 1. */
struct input input_from_mouse(int code, int column, int row);
