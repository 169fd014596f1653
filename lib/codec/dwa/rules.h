/* The rules that say how each channel of a DWA chunk is coded.
 *
 * A name splits after its last dot into a layer and a suffix. The last rule that
 * matches a channel's suffix and type gives its class. */
#ifndef HX_DWA_RULES_H
#define HX_DWA_RULES_H

#include "base/bytes.h"
#include "codec/codec.h"

/* As the file numbers them. Unknown is for channels that match no rule. */
typedef enum hx_dwa_class { HX_DWA_UNKNOWN = 0, HX_DWA_DCT = 1, HX_DWA_RLE = 2 } hx_dwa_class;

typedef struct hx_dwa_rule {
    const char *suffix;
    uint8_t length; /* of the suffix */
    uint8_t types;  /* a bit for each sample type, by its number in the file */
    uint8_t kind;   /* an hx_dwa_class */
    uint8_t slot;   /* in the layer's colour triplet: 1 red, 2 green, 3 blue; 0 for none */
    bool any_case;
} hx_dwa_rule;

typedef struct hx_dwa_rules {
    const hx_dwa_rule *items;
    size_t count;
} hx_dwa_rules;

typedef struct hx_dwa_match {
    size_t layer_length; /* with the dot; 0 if the name has none */
    hx_dwa_class kind;
    unsigned slots; /* a bit for the slot of each matching rule, from bit 0 for red */
} hx_dwa_match;

hx_dwa_match hx_dwa_classify(hx_dwa_rules rules, const hexr_channel *channel);

/* The rules of versions 0 and 1, which store none. */
hx_dwa_rules hx_dwa_legacy_rules(void);

/* Takes a stored table from the cursor. The rules point into it and into the scratch. */
hexr_status hx_dwa_read_rules(hx_scratch *scratch, hx_cursor *cursor, hx_dwa_rules *rules,
                              hexr_error *error);

/* How the encoder codes colour channels, from the usual way to the last resort. */
typedef enum hx_dwa_style { HX_DWA_TRIPLETS, HX_DWA_SINGLES, HX_DWA_LOSSLESS } hx_dwa_style;

/* The most rules that the encoder chooses, and the most bytes that they take. */
enum { HX_DWA_CHOSEN_RULES = 7, HX_DWA_CHOSEN_BYTES = 66 };

/* Rules see only suffixes and types, so a channel is spared unless a lossy one has the same. */
hx_spare_fn hx_dwa_spare;

/* The encoder's rules for these channels, held in `room`. `exact` is as in hx_encode_job. */
hx_dwa_rules hx_dwa_choose_rules(const hx_block *block, const bool *exact, hx_dwa_style style,
                                 hx_dwa_rule room[HX_DWA_CHOSEN_RULES]);

/* Stores chosen rules as a table, and returns its size. */
size_t hx_dwa_write_rules(hx_dwa_rules rules, uint8_t out[HX_DWA_CHOSEN_BYTES]);

#endif
