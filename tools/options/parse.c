/* From the words of a command line to settings. */
#include "options/compression.h"
#include "options/options.h"
#include "options/scan.h"
#include "options/values.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(hexr_curve) == sizeof(uint32_t), "a choice is stored in an enum");

/* An option as it was given. A flag's value is empty. */
typedef struct use {
    const option *entry;
    const char *value;
} use;

void string_list_add(string_list *list, char *string)
{
    list->items = make_room(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = string;
}

void string_list_clear(string_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (string_list){0};
}

void settings_clear(settings *chosen)
{
    string_list_clear(&chosen->inputs);
    string_list_clear(&chosen->channels);
    for (size_t i = 0; i < chosen->assignment_count; i++) {
        free(chosen->assignments[i].name);
    }
    free(chosen->assignments);
    free(chosen->frames);
    text_clear(&chosen->recipe);
    if (chosen->view.close != NULL) {
        chosen->view.close(chosen->view.user);
    }
}

static bool take_command(settings *chosen, const char *word)
{
    if (strcmp(word, "help") == 0) {
        chosen->help = true;
        return true;
    }
    guess search = {.typed = word};
    for (command_id command = 0; command < COMMAND_NONE; command++) {
        if (strcmp(word, command_table[command].name) == 0) {
            chosen->command = command;
            return true;
        }
        guess_consider(&search, command_table[command].name);
    }
    if (search.best != NULL) {
        return complain("unknown command '%s'; did you mean '%s'?", word, search.best);
    }
    return complain("unknown command '%s'; 'hexr --help' lists the commands", word);
}

static void complain_of_unknown(const char *word, command_id command)
{
    char *typed = copy_span(word, strcspn(word, "="));
    guess search = {.typed = typed + strspn(typed, "-")};
    for (const option *entry = option_table; entry->name != NULL; entry++) {
        if (command == COMMAND_NONE || option_belongs_to(entry, command)) {
            guess_consider(&search, entry->name);
        }
    }
    if (search.best != NULL) {
        complain("unknown option '%s'; did you mean '--%s'?", typed, search.best);
    } else {
        complain("unknown option '%s'; --help lists the options", typed);
    }
    free(typed);
}

/* Understands --name, --name=value, -x and -xvalue; the value is NULL if the word has none. */
static use find_option(const char *word)
{
    const bool is_long = word[1] == '-';
    const char *name = word + (is_long ? 2 : 1);
    const size_t length = strcspn(name, "=");
    use found = {0};
    for (const option *entry = option_table; entry->name != NULL; entry++) {
        if (strncmp(name, entry->name, length) == 0 && entry->name[length] == '\0') {
            /* With one dash, "-overflow" is a slip, and not an output called "verflow". */
            return is_long ? (use){entry, name[length] == '=' ? name + length + 1 : NULL}
                           : (use){0};
        }
        if (!is_long && name[0] == entry->letter) {
            if (name[1] == '\0') {
                found = (use){entry, NULL};
            } else if (option_takes_value(entry)) {
                found = (use){entry, name + (name[1] == '=' ? 2 : 1)};
            }
        }
    }
    return found;
}

/* Reads the option at **words, and moves on to its value if that is the next word. */
static bool take_option(char ***words, command_id command, use *found)
{
    *found = find_option(**words);
    if (found->entry == NULL) {
        complain_of_unknown(**words, command);
        return false;
    }
    if (!option_takes_value(found->entry)) {
        const bool bare = found->value == NULL;
        found->value = "";
        return bare || complain("--%s takes no value", found->entry->name);
    }
    const char *next = (*words)[1];
    if (found->value == NULL && next != NULL && strncmp(next, "--", 2) != 0) {
        found->value = *++*words;
    }
    if (found->value != NULL && found->value[0] != '\0') {
        return true;
    }
    text wanted = {0};
    option_describe_value(found->entry, &wanted);
    complain("--%s needs a value: %s", found->entry->name, text_string(&wanted));
    text_clear(&wanted);
    return false;
}

/* Our word for one that other tools have for the same choice, if the option offers it. */
static const char *own_word(const option *entry, const char *value)
{
    static const struct {
        const char *theirs, *ours;
    } synonyms[] = {
        {"fp16", "half"},
        {"f16", "half"},
        {"float16", "half"},
        {"fp32", "float"},
        {"f32", "float"},
        {"float32", "float"},
        {"uint8", "8"},
        {"uint16", "16"},
        {"box", "area"},
        {"point", "nearest"},
        {"bilinear", "triangle"},
        {"catrom", "catmull-rom"},
        {"lanczos3", "lanczos"},
        {"infinity", "inf"},
        {"zip1", "zips"},
        {"zip16", "zip"},
        {"uncompressed", "none"},
        {"false-colour", "false-color"},
        {"false_colour", "false-color"},
        {"false colour", "false-color"},
        {"falsecolour", "false-color"},
        {"false_color", "false-color"},
        {"false color", "false-color"},
        {"falsecolor", "false-color"},
    };
    for (size_t i = 0; option_choice(entry, i).word != NULL; i++) {
        for (size_t j = 0; j < COUNT(synonyms); j++) {
            if (strcasecmp(value, synonyms[j].theirs) == 0 &&
                strcmp(option_choice(entry, i).word, synonyms[j].ours) == 0) {
                return synonyms[j].ours;
            }
        }
    }
    return value;
}

/* Adds a use under our own word. "--compression dwaa:90" is short for two, and is cut in place. */
static void add_use(use *uses, size_t *count, use given)
{
    if (option_choice(given.entry, 0).word != NULL || given.entry->parse == parse_channels) {
        /* Such as the carriage return of a script that was saved on Windows. */
        char *end = strchr(given.value, '\0');
        const char *blanks = given.entry->parse == parse_channels ? "\r\n" : " \t\r\n";
        while (end > given.value && strchr(blanks, end[-1]) != NULL) {
            *--end = '\0';
        }
    }
    const char *setting =
        given.entry->list == compression_choice ? compression_suffix_option(given.value) : NULL;
    if (setting != NULL && option_named(setting) != NULL) {
        char *colon = strchr(given.value, ':');
        *colon = '\0';
        uses[(*count)++] = (use){option_named(setting), colon + 1};
    }
    uses[(*count)++] = (use){given.entry, own_word(given.entry, given.value)};
}

bool parse_choice(const option *entry, const char *value, void *field, text *problem)
{
    guess search = {.typed = value};
    for (size_t i = 0; option_choice(entry, i).word != NULL; i++) {
        const choice each = option_choice(entry, i);
        if (strcasecmp(value, each.word) == 0) {
            memcpy(field, &each.value, sizeof each.value);
            return true;
        }
        guess_consider(&search, each.word);
    }
    text_add(problem, "expected ");
    option_describe_value(entry, problem);
    if (search.best != NULL) {
        text_print(problem, "; did you mean '%s'?", search.best);
    }
    return false;
}

static bool apply(settings *chosen, const option *entry, const char *value)
{
    void *field = (char *)chosen + entry->field;
    text problem = {0};
    bool valid = true;
    if (entry->parse != NULL) {
        valid = entry->parse(chosen, value, &problem);
    } else if (entry->choices != NULL) {
        valid = parse_choice(entry, value, field, &problem);
    } else if (entry->argument != NULL) {
        *(const char **)field = value;
    } else {
        *(bool *)field = true;
    }
    if (!valid) {
        complain("--%s %s: %s", entry->name, value, text_string(&problem));
    }
    text_clear(&problem);
    return valid;
}

static bool complain_of_stranger(const option *entry, command_id command)
{
    text owners = {0};
    for (command_id owner = 0; owner < COMMAND_NONE; owner++) {
        if (option_belongs_to(entry, owner)) {
            text_print(&owners, "%s%s", owners.length > 0 ? ", " : "", command_table[owner].name);
        }
    }
    complain("%s has no option --%s; it belongs to %s", command_table[command].name, entry->name,
             text_string(&owners));
    text_clear(&owners);
    return false;
}

static void add_to_recipe(settings *chosen, const option *entry, const char *value)
{
    if (entry->usual != NULL && strcasecmp(value, entry->usual) == 0) {
        return;
    }
    if (entry->traits & SHAPES_OUTPUT) {
        text_line(&chosen->recipe, "--%s%s%s", entry->name, *value != '\0' ? " " : "", value);
    }
    if (entry->traits & NEEDS_EXR) {
        chosen->exr_option = entry->name;
    }
}

/* Options are applied in the table's order, so that their own order leaves no trace. */
static bool apply_all(settings *chosen, const use *uses, size_t count)
{
    for (const option *entry = option_table; entry->name != NULL; entry++) {
        const char *last = NULL;
        if (entry->usual != NULL && !apply(chosen, entry, entry->usual)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            if (uses[i].entry != entry) {
                continue;
            }
            if (chosen->command != COMMAND_NONE && !option_belongs_to(entry, chosen->command)) {
                return complain_of_stranger(entry, chosen->command);
            }
            if (!apply(chosen, entry, uses[i].value)) {
                return false;
            }
            if (last != NULL && entry->traits & REPEATS) {
                add_to_recipe(chosen, entry, last);
            }
            last = uses[i].value;
        }
        if (last != NULL) {
            add_to_recipe(chosen, entry, last);
        }
    }
    return true;
}

/* One view serves a whole batch, and --update must know its config as well as its name. */
static bool open_view(settings *chosen)
{
    const hexr_ocio_options *ocio = &chosen->ocio;
    if (chosen->help || (ocio->view == NULL && ocio->display == NULL && ocio->config == NULL)) {
        return true;
    }
    hexr_error error;
    if (hexr_ocio_open(ocio, &chosen->view, &error) != HEXR_OK) {
        return complain("%s", error.message);
    }
    chosen->tonemap.transform = &chosen->view;
    text_line(&chosen->recipe, "view %s", chosen->view.identity);
    return true;
}

bool settings_parse(settings *chosen, int argc, char **argv)
{
    *chosen = (settings){.command = COMMAND_NONE};
    use *uses = allocate(2 * (size_t)argc, sizeof *uses);
    size_t count = 0;
    bool options_ended = false;
    bool valid = true;
    for (char **words = argv + (argc > 0); valid && *words != NULL; words++) {
        const char *word = *words;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1] != '\0') {
            use given;
            valid = take_option(&words, chosen->command, &given);
            if (valid) {
                add_use(uses, &count, given);
            }
        } else if (chosen->command == COMMAND_NONE) {
            valid = take_command(chosen, word);
        } else {
            string_list_add(&chosen->inputs, copy_string(word));
        }
    }
    valid = valid && apply_all(chosen, uses, count) && open_view(chosen);
    free(uses);
    return valid;
}
