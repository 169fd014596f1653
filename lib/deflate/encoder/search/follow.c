/* Following a match past the longest that the format has. */
#include "deflate/encoder/search/matches.h"

const uint8_t *hx_follow_match(const hx_segment *segment, hx_parse *parse, const uint8_t *at)
{
    while (segment->end - at >= HX_LONGEST_MATCH) {
        hx_sequence *last = &parse->sequences[parse->sequence_count - 1];
        /* A run needs no extra bits for its distance, so it takes over where it can. */
        const uint32_t period = hx_run_period(at);
        size_t run = 0;
        if (hx_repeats(at, period, UINT64_MAX)) {
            run = segment->kernels->match_length(at, period, (size_t)(segment->end - at));
        }
        const uint32_t times = (uint32_t)run / HX_LONGEST_MATCH;
        if (times > 0) {
            if (last->distance != period) {
                *++last = (hx_sequence){.length = HX_LONGEST_MATCH, .distance = (uint16_t)period};
                parse->sequence_count++;
            }
            last->times += times;
            return at + times * HX_LONGEST_MATCH;
        }
        if (last->distance == period ||
            hx_match_after(segment, at, last->distance) < HX_LONGEST_MATCH) {
            break;
        }
        last->times++;
        at += HX_LONGEST_MATCH;
    }
    return at;
}
