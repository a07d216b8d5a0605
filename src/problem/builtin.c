#include "problem/builtin.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

const struct builtin *builtin_find(const char *folder, const char *name, const char *ending)
{
    char *path = string_format("%s%s%s", folder, name, ending);
    const struct builtin *builtin = builtins;
    while (builtin->path && !string_is(builtin->path, path))
        builtin++;
    free(path);
    return builtin->path ? builtin : NULL;
}

void builtin_names(struct notes *names, const char *ending)
{
    for (const struct builtin *builtin = builtins; builtin->path; builtin++)
        if (string_ends(builtin->path, ending)) {
            const char *slash = strrchr(builtin->path, '/');
            const char *name = slash ? slash + 1 : builtin->path;
            notes_add(names, "%.*s", (int)(strlen(name) - strlen(ending)), name);
        }
}
