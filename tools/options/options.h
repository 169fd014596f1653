/* The subcommands and options: the one description that parsing and --help both use. */
#ifndef TOOLS_OPTIONS_H
#define TOOLS_OPTIONS_H

#include "options/settings.h"

typedef struct command_syntax {
    const char *name, *operands, *summary, *example;
} command_syntax;

extern const command_syntax command_table[COMMAND_NONE];

/* A word that an option takes, and the enumerator or count that it stands for. */
typedef struct choice {
    const char *word;
    uint32_t value;
} choice;

/* The low bits of an option's traits say which commands take it, by command_id. */
enum {
    SHAPES_OUTPUT = 1 << 8, /* --update redoes an output when it changes */
    NEEDS_EXR = 1 << 9,     /* meaningless for a Radiance or PFM output */
    REPEATS = 1 << 10       /* each use adds to the others, instead of replacing them */
};

/* An option is a flag, a choice, plain text, or has a `parse` function. */
typedef struct option {
    const char *name;
    uint32_t traits;
    const char *help;
    char letter;           /* of its short form, if any */
    const char *argument;  /* what --help calls its value, unless it has choices */
    const choice *choices; /* ends with a NULL word */
    const char *usual;     /* the value that changes nothing */
    size_t field;          /* where in settings a bool, a 32-bit choice or the text goes */
    /* Returns false with, in `problem`, words that go on from "--name value: ". */
    bool (*parse)(settings *chosen, const char *value, text *problem);
    choice (*list)(size_t index); /* in place of `choices`, where the library knows them */
    void (*explain)(text *out);   /* goes on from `help` */
} option;

/* Ends with a NULL name. */
extern const option option_table[];

static inline bool option_takes_value(const option *entry)
{
    return entry->argument != NULL || entry->choices != NULL || entry->list != NULL;
}

static inline bool option_belongs_to(const option *entry, command_id command)
{
    return (entry->traits >> command & 1) != 0;
}

/* NULL if there is none. */
const option *option_named(const char *name);

/* Counting up from zero, the option's choices and then one with a NULL word. */
choice option_choice(const option *entry, size_t index);

/* Stores the 32-bit value of the choice that was typed, or fails as an option's `parse` does. */
bool parse_choice(const option *entry, const char *value, void *field, text *problem);

/* Adds "N", "a|b|c" or whatever else stands for the option's value. */
void option_describe_value(const option *entry, text *out);

/* The help for one command, or the overview for COMMAND_NONE. */
void write_help(command_id command, text *out);

#endif
