/* Where a file's header and rows are, judged by their look alone. */
#pragma once

#include "table/layout.h"

/* Fills in the layout's delimiter, width, header, units and rows, and no columns. False if no line
 * has two numbers; its header is then the last line of text, if there is any. */
bool frame_find(struct layout *layout, const char *text);
