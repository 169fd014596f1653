/* The text of --help, made from the option table. */
#include "options/options.h"
#include "text/table.h"

#include <string.h>

enum { HELP_COLUMN = 24, PAGE_WIDTH = 80 };

/* Adds words from HELP_COLUMN on, to a line that is `column` characters long so far. */
static void add_wrapped(text *out, size_t column, const char *words)
{
    bool fresh = true;
    while (*words != '\0') {
        const size_t length = strcspn(words, " ");
        if (fresh ? column + 2 > HELP_COLUMN : column + 1 + length > PAGE_WIDTH) {
            text_add(out, "\n");
            column = 0;
        }
        const size_t gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        text_print(out, "%*s%.*s", (int)gap, "", (int)length, words);
        column += gap + length;
        words += length + (words[length] == ' ');
        fresh = false;
    }
    text_add(out, "\n");
}

static void add_option(text *out, const option *entry)
{
    const size_t start = out->length;
    text_add(out, "  ");
    if (entry->letter != '\0') {
        text_print(out, "-%c, ", entry->letter);
    }
    text_print(out, "--%s%s", entry->name, option_takes_value(entry) ? " " : "");
    option_describe_value(entry, out);

    text words = {0};
    text_add(&words, entry->help);
    if (entry->explain != NULL) {
        entry->explain(&words);
    }
    if (entry->usual != NULL) {
        text_print(&words, " (default: %s)", entry->usual);
    }
    add_wrapped(out, out->length - start, words.data);
    text_clear(&words);
}

static void add_options(text *out, command_id command, bool shared)
{
    text_add(out, shared ? "\nOptions of every command:\n" : "\nOptions:\n");
    for (const option *entry = option_table; entry->name != NULL; entry++) {
        if (option_belongs_to(entry, command) && option_belongs_to(entry, COMMAND_NONE) == shared) {
            add_option(out, entry);
        }
    }
}

static void add_overview(text *out)
{
    text_add(out, "Usage: hexr COMMAND [OPTION]... FILE...\n"
                  "Pack float images as half-float OpenEXR, preview them, and check them.\n"
                  "\nCommands:\n");
    table list = {.columns = "ll"};
    for (size_t i = 0; i < COMMAND_NONE; i++) {
        text_add(table_cell(&list), command_table[i].name);
        text_add(table_cell(&list), command_table[i].summary);
    }
    table_finish(&list, out, 2);
    add_options(out, COMMAND_NONE, true);
    text_add(out, "\nInputs are OpenEXR, Radiance, PFM, PNG, JPEG, TIFF, TGA, BMP, KTX2 or DDS.\n"
                  "Exit status: 0 done, 1 a difference or a failed verification, 2 an error.\n"
                  "For more, run 'hexr COMMAND --help' or 'man hexr'.\n");
}

void write_help(command_id command, text *out)
{
    if (command == COMMAND_NONE) {
        add_overview(out);
        return;
    }
    const command_syntax *syntax = &command_table[command];
    text_line(out, "Usage: hexr %s %s [OPTION]...", syntax->name, syntax->operands);
    text_line(out, "%c%s.", syntax->summary[0] - 'a' + 'A', syntax->summary + 1);
    if (command != COMMAND_DIFF) {
        text_add(out, "\nIN is a file, a folder, a frame pattern such as shot.####.exr, or - for\n"
                      "standard input.\n");
    }
    if (command == COMMAND_CONVERT || command == COMMAND_TONEMAP) {
        text_add(out, "OUT is a file, a folder (it exists or ends in /), a frame pattern, or -.\n");
    }
    add_options(out, command, false);
    add_options(out, command, true);
    text_add(out, "\nExample:\n");
    text_line(out, "  hexr %s %s", syntax->name, syntax->example);
}
