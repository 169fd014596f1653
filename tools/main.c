/* The hexr command: read the command line, plan the jobs, run them. */
#include "batch/batch.h"
#include "batch/interrupt.h"
#include "batch/split.h"
#include "batch/wildcards.h"
#include "commands/commands.h"
#include "options/options.h"
#include "system/files.h"
#include "system/process.h"

#include <errno.h>
#include <string.h>

static exit_status print_help_or_version(const settings *chosen)
{
    text page = {0};
    if (chosen->version) {
        text_line(&page, "hexr %s (%s)", hexr_version(), hexr_cpu_name());
    } else {
        write_help(chosen->command, &page);
    }
    const bool asked = chosen->help || chosen->version;
    const bool written =
        write_all(asked ? STANDARD_OUTPUT : STANDARD_ERROR, page.data, page.length) ||
        complain("cannot write to standard output: %s", strerror(errno));
    text_clear(&page);
    return asked && written ? EXIT_DONE : EXIT_ERROR;
}

static exit_status run(const settings *chosen)
{
    static const subcommand *const commands[COMMAND_NONE] = {
        [COMMAND_CONVERT] = &convert_command, [COMMAND_TONEMAP] = &tonemap_command,
        [COMMAND_VERIFY] = &verify_command,   [COMMAND_DIFF] = &diff_command,
        [COMMAND_INFO] = &info_command,
    };
    if (chosen->help || chosen->version || chosen->command == COMMAND_NONE) {
        return print_help_or_version(chosen);
    }
    if (chosen->inputs.count == 0) {
        const command_syntax *syntax = &command_table[chosen->command];
        complain("no input; usage: hexr %s %s", syntax->name, syntax->operands);
        return EXIT_ERROR;
    }
    plan work = {0};
    exit_status status = EXIT_ERROR;
    if (commands[chosen->command]->plan(&work, chosen)) {
        plan_shard(&work, chosen);
        status = batch_run(&work, chosen, commands[chosen->command]);
    }
    if (status != EXIT_DONE) {
        split_remove_empty_folders();
    }
    plan_clear(&work);
    return status;
}

int main(int argc, char **argv)
{
    argv = process_start(&argc, argv);
    settings chosen;
    const bool understood = settings_parse(&chosen, argc, argv);
    if (!SHELL_EXPANDS_WILDCARDS) {
        expand_wildcards(&chosen.inputs);
    }
    const exit_status status = understood ? run(&chosen) : EXIT_ERROR;
    settings_clear(&chosen);
    interrupt_obey();
    return (int)status;
}
