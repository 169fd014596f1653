/* What the command says of compressions, all of it from the library's table. */
#include "options/compression.h"

#include <string.h>

static const char *const setting_options[] = {
    [HEXR_LOSS_SETTING_DWA_LEVEL] = "dwa-level",
    [HEXR_LOSS_SETTING_QUALITY] = "quality",
};

static const hexr_compression_info *listed(size_t index)
{
    return hexr_compression_describe((hexr_compression)(HEXR_COMPRESSION_NONE + index));
}

/* The compression that a value names before any colon. */
static const hexr_compression_info *named(const char *value)
{
    const size_t length = strcspn(value, ":");
    for (size_t i = 0; listed(i) != NULL; i++) {
        if (strncasecmp(value, listed(i)->name, length) == 0 && listed(i)->name[length] == '\0') {
            return listed(i);
        }
    }
    return NULL;
}

choice compression_choice(size_t index)
{
    if (listed(index) != NULL) {
        return (choice){listed(index)->name, (uint32_t)(HEXR_COMPRESSION_NONE + index)};
    }
    if (listed(index - 1) != NULL) {
        return (choice){"smallest", HEXR_COMPRESSION_SMALLEST};
    }
    return listed(index - 2) != NULL ? (choice){"keep", COMPRESSION_KEEP} : (choice){0};
}

void explain_compression(text *out)
{
    text lossy = {0};
    text absent = {0};
    for (size_t i = 0; listed(i) != NULL; i++) {
        if (!listed(i)->supported || listed(i)->lossy) {
            text *list = listed(i)->supported ? &lossy : &absent;
            text_print(list, "%s%s", list->length > 0 ? ", " : "", listed(i)->name);
        }
    }
    text_print(out, "; these are lossy: %s", text_string(&lossy));
    if (absent.length > 0) {
        text_print(out, "; this build lacks %s", text_string(&absent));
    }
    text_clear(&lossy);
    text_clear(&absent);
}

bool parse_compression(settings *chosen, const char *value, text *problem)
{
    const hexr_compression_info *info = named(value);
    if (info != NULL && !info->supported) {
        text_print(problem, "this build of hexr lacks %s", info->name);
        return false;
    }
    if (info != NULL && strchr(value, ':') != NULL) {
        text_print(problem, "%s takes no level; --effort trades time for size", info->name);
        return false;
    }
    const option *entry = option_named("compression");
    chosen->compression_given = value != entry->usual;
    return parse_choice(entry, value, &chosen->convert.compression, problem);
}

const char *compression_suffix_option(const char *value)
{
    const hexr_compression_info *info = named(value);
    return info != NULL && strchr(value, ':') != NULL ? setting_options[info->loss_setting] : NULL;
}

void warn_if_ignored(const settings *chosen, hexr_loss_setting given)
{
    const hexr_compression_info *info = hexr_compression_describe(chosen->convert.compression);
    if (chosen->convert.compression == COMPRESSION_KEEP ||
        (info != NULL && info->loss_setting == given)) {
        return;
    }
    text takers = {0};
    for (size_t i = 0; listed(i) != NULL; i++) {
        if (listed(i)->loss_setting == given) {
            text_print(&takers, "%s%s", takers.length > 0 ? " or " : "", listed(i)->name);
        }
    }
    complain("warning: --%s does nothing without --compression %s", setting_options[given],
             text_string(&takers));
    text_clear(&takers);
}
