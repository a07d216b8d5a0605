/* A lesson's captions, whose {names} are replaced by what is computed now. */
#pragma once

#include "state/app.h"

/* False if a name is neither a quantity nor one of the model's parameters. */
bool caption_check(const char *caption, const struct model *model, struct error *error);
product_set caption_needs(const char *caption);
/* A value that is still being computed shows as an ellipsis. */
void caption_expand(struct text *out, const char *caption, const struct app *app);
