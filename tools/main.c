/* The hexr command: read the command line, plan the jobs, run them. */
#include "batch/batch.h"
#include "batch/interrupt.h"
#include "commands/commands.h"
#include "options/options.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static exit_status print_help_or_version(const settings *chosen)
{
    text page = {0};
    if (chosen->version) {
        text_line(&page, "hexr %s (%s)", hexr_version(), hexr_cpu_name());
    } else {
        write_help(chosen->command, &page);
    }
    const bool asked = chosen->help || chosen->version;
    const bool written = write_all(asked ? STDOUT_FILENO : STDERR_FILENO, page.data, page.length) ||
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
    plan_clear(&work);
    return status;
}

/* If a standard stream is closed, an output file would get its number, and our messages with it. */
static void fill_standard_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            (void)open("/dev/null", O_RDONLY);
        }
    }
}

int main(int argc, char **argv)
{
    fill_standard_streams();
    /* A closed pipe and a file size limit are failed writes like any other. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);

    settings chosen;
    const exit_status status = settings_parse(&chosen, argc, argv) ? run(&chosen) : EXIT_ERROR;
    settings_clear(&chosen);
    interrupt_obey();
    return (int)status;
}
