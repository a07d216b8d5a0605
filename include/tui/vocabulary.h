/* The words that statements can use in a model, for completion and for suggestions. */
#pragma once

#include "problem/model.h"

/* Those that can start a statement. */
void vocabulary_of_heads(const struct model *model, struct notes *words);
/* Those that can follow `before`, which starts with the name of a setting (else SETTING_COUNT). */
void vocabulary_after(const struct model *model, enum setting_id id, const char *before,
                      struct notes *words);
