/* The subcommands, and what they share. */
#ifndef TOOLS_COMMANDS_H
#define TOOLS_COMMANDS_H

#include "batch/task.h"

#include <hexr/formats.h>

extern const subcommand convert_command, tonemap_command, verify_command, diff_command,
    info_command;

/* target.c */

/* The format that the extension of -o or --format asks for; else OpenEXR, or PNG for a preview. */
const hexr_format *output_format(const settings *chosen);

/* Says so and returns false if -o is absent, is a terminal, or asks for a format that
 * the command does not write. */
bool check_target(const settings *chosen);

/* plan_outputs(), with the extension of that format. */
bool plan_targets(plan *work, const settings *chosen);

/* packing.c */

/* plan_inputs(), after a look at the packing options. */
bool plan_packing(plan *work, const settings *chosen);

/* Calls hexr_convert_as() if `write`, else hexr_verify(), as the command line says. */
hexr_status pack(task *self, bool write, hexr_report **report);
/* Adds words such as " as piz and zip", if the choice was left to the library. */
void add_chosen_compressions(text *out, const settings *chosen, const hexr_report *report);
void write_report_json(text *out, const hexr_report *report);

/* Adds the worst error and the PSNR of a file that was verified and is lossy. */
void add_loss(text *out, const hexr_report *report);

/* Adds a channel's name, behind its part's if the image has several. */
void add_channel_label(text *out, const char *name, const char *part_name, uint32_t part,
                       bool several_parts);

#endif
