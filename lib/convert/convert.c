/* Carrying out a plan: packing, verifying, and putting the result in place. */
#include "convert/losses.h"
#include "convert/packing.h"
#include "convert/verify.h"

#include <inttypes.h>

/* Where the result goes; one of these. */
typedef struct destination {
    const hexr_sink *sink;
    hexr_layer_sink_fn sink_for;
    void *user;
    const hexr_receiver *receiver;
    bool trial; /* nowhere: it is always verified, and its findings do not stop it */
} destination;

/* By file. */
typedef struct results {
    hx_output **outputs;
    hexr_reader **readers;
} results;

/* Fails with the first finding that keeps a conversion from passing. */
static hexr_status judge(const hx_plan *plan, hexr_error *error)
{
    for (size_t i = 0; i < plan->report->channel_count; i++) {
        const hexr_channel_report *channel = &plan->report->channels[i];
        if (channel->mismatches > 0) {
            return HX_FAIL(error, HEXR_ERROR_MISMATCH,
                           "verification failed: %" PRIu64 " of the %" PRIu64
                           " samples of channel %s read back wrong",
                           channel->mismatches, channel->samples, channel->name);
        }
        if (plan->options.tolerance > 0 && channel->max_error > plan->options.tolerance &&
            channel->max_error == plan->report->max_error) {
            return HX_FAIL(error, HEXR_ERROR_MISMATCH,
                           "verification failed: channel %s is off by up to %.3g, which is more "
                           "than the tolerance",
                           channel->name, channel->max_error);
        }
        if (channel->overflows > 0 && plan->options.overflow == HEXR_OVERFLOW_ERROR) {
            return HX_FAIL(error, HEXR_ERROR_OVERFLOW,
                           "channel %s reaches %g, past the range of its compression",
                           channel->name, (double)channel->peak);
        }
    }
    return HEXR_OK;
}

static hexr_status open_outputs(const hx_plan *plan, const destination *to, const results *files,
                                hexr_error *error)
{
    if (to->trial) {
        return hx_output_open_temporary(plan->context, &files->outputs[0], error);
    }
    const hx_output_access access = plan->options.verify ? HX_OUTPUT_READ_BACK : HX_OUTPUT_PATCH;
    for (uint32_t i = 0; i < hx_file_count(plan); i++) {
        hexr_sink sink = to->sink != NULL ? *to->sink : (hexr_sink){0};
        HX_TRY(to->sink != NULL ? HEXR_OK
                                : to->sink_for(to->user, plan->parts[i].layer_name, &sink, error));
        HX_TRY(hx_output_open(sink, access, plan->context, &files->outputs[i], error));
    }
    return HEXR_OK;
}

static hexr_status read_back(const hx_plan *plan, hx_output *output, hexr_reader **reader,
                             hexr_error *error)
{
    hexr_context context = *plan->context;
    context.progress = NULL;
    hexr_source file;
    HX_TRY(hx_output_as_source(output, &file, error));
    const hexr_status status =
        hexr_reader_open(file, &(hexr_read_options){.context = &context}, reader, error);
    if (status != HEXR_OK) {
        hx_error_prefix(error, "reading the output back");
        return status;
    }
    hx_share_pool(*reader, plan->reader);
    return HEXR_OK;
}

/* Leaves a reader of each file, if they are to be verified. */
static hexr_status produce(hx_plan *plan, const destination *to, bool verifies,
                           const results *files, hexr_error *error)
{
    hexr_overflow overflow = plan->options.overflow;
    HX_TRY(to->receiver == NULL ? open_outputs(plan, to, files, error) : HEXR_OK);
    if (overflow == HEXR_OVERFLOW_FLOAT) {
        HX_TRY(hx_widen_overflowing(plan, error));
        overflow = HEXR_OVERFLOW_ERROR;
    } else if (overflow == HEXR_OVERFLOW_ERROR && to->trial) {
        overflow = HEXR_OVERFLOW_CLAMP;
    }
    HX_TRY(hx_plan_seeks_smallest(plan) ? hx_choose_smallest(plan, error) : HEXR_OK);
    plan->last_pass = !verifies;
    if (to->receiver != NULL) {
        HX_TRY(hx_pack_for(plan, overflow, to->receiver, error));
        HX_TRY(to->receiver->finish(to->receiver->user, &plan->report->file_bytes,
                                    verifies ? files->readers : NULL, error));
        return verifies && files->readers[0] == NULL
                   ? HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the result cannot be read back")
                   : HEXR_OK;
    }
    HX_TRY(hx_pack_files(plan, overflow, files->outputs, error));
    for (uint32_t i = 0; verifies && i < hx_file_count(plan); i++) {
        HX_TRY(read_back(plan, files->outputs[i], &files->readers[i], error));
    }
    return HEXR_OK;
}

static hexr_status carry_out(hx_plan *plan, const destination *to, const results *files,
                             hexr_error *error)
{
    const bool verifies = to->trial || plan->options.verify;
    HX_TRY(produce(plan, to, verifies, files, error));
    plan->last_pass = true;
    HX_TRY(verifies ? hx_verify_files(plan, files->readers, error) : HEXR_OK);
    const hexr_status verdict = judge(plan, to->trial ? NULL : error);
    plan->report->passed = verdict == HEXR_OK;
    if (to->trial) {
        return HEXR_OK;
    }
    HX_TRY(verdict);
    for (uint32_t i = 0; to->receiver == NULL && i < hx_file_count(plan); i++) {
        HX_TRY(hx_output_commit(files->outputs[i], error));
    }
    return HEXR_OK;
}

static hexr_status convert(hexr_reader *reader, const destination *to,
                           const hexr_convert_options *options, hexr_report **report,
                           hexr_error *error)
{
    if (report != NULL) {
        *report = NULL;
    }
    const hx_product product = to->receiver != NULL   ? HX_ONE_LAYER
                               : to->sink_for != NULL ? HX_FILE_PER_LAYER
                                                      : HX_ONE_FILE;
    hx_plan *plan = NULL;
    HX_TRY(hx_plan_new(reader, options, product, &plan, error));
    const results files = {hx_arena_alloc(plan, hx_file_count(plan), sizeof(hx_output *), error),
                           hx_arena_alloc(plan, hx_file_count(plan), sizeof(hexr_reader *), error)};
    const bool ready = files.outputs != NULL && files.readers != NULL;
    const hexr_status status = ready ? carry_out(plan, to, &files, error) : HEXR_ERROR_MEMORY;
    for (uint32_t i = 0; ready && i < hx_file_count(plan); i++) {
        hexr_reader_close(files.readers[i]);
        hx_output_close(files.outputs[i]);
    }
    if (status == HEXR_OK && report != NULL) {
        *report = plan->report;
        plan->report = NULL;
    }
    hx_plan_free(plan);
    return status;
}

hexr_status hexr_convert(hexr_reader *reader, hexr_sink sink, const hexr_convert_options *options,
                         hexr_report **report, hexr_error *error)
{
    return convert(reader, &(destination){.sink = &sink}, options, report, error);
}

static hexr_status refuse(const char *message, hexr_report **report, hexr_error *error)
{
    if (report != NULL) {
        *report = NULL;
    }
    return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s", message);
}

/* The caller's functions are spared the test for NULL, and may leave the message as it is. */
static hexr_status convert_through_caller(hexr_reader *reader, const destination *to,
                                          const hexr_convert_options *options, hexr_report **report,
                                          hexr_error *error)
{
    hexr_error own = {.message = "the caller's function failed"};
    own.status = convert(reader, to, options, report, &own);
    if (own.status != HEXR_OK && error != NULL) {
        *error = own;
    }
    return own.status;
}

hexr_status hexr_convert_split(hexr_reader *reader, hexr_layer_sink_fn sink_for, void *user,
                               const hexr_convert_options *options, hexr_report **report,
                               hexr_error *error)
{
    const destination to = {.sink_for = sink_for, .user = user};
    return sink_for != NULL ? convert_through_caller(reader, &to, options, report, error)
                            : refuse("there is no function to give the sinks", report, error);
}

hexr_status hexr_convert_for(hexr_reader *reader, const hexr_receiver *receiver,
                             const hexr_convert_options *options, hexr_report **report,
                             hexr_error *error)
{
    const destination to = {.receiver = receiver};
    return receiver != NULL && receiver->begin && receiver->write && receiver->finish
               ? convert_through_caller(reader, &to, options, report, error)
               : refuse("the receiver lacks a function", report, error);
}

hexr_status hexr_verify(hexr_reader *reader, const hexr_convert_options *options,
                        hexr_report **report, hexr_error *error)
{
    return report != NULL ? convert(reader, &(destination){.trial = true}, options, report, error)
                          : refuse("there is no place for the report", report, error);
}

void hexr_report_free(hexr_report *report)
{
    hx_arena_free(report);
}
