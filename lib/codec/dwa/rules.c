/* The rules that say how each channel of a DWA chunk is coded.
 *
 * A stored table is a 16-bit size that counts itself, then rules: the suffix and
 * a NUL, a byte of flags (slot << 4 | class << 2 | any case), and one sample type. */
#include "codec/dwa/rules.h"

#include "codec/dwa/dwa.h"

enum { LONGEST_SUFFIX = 128, SHORTEST_RULE = 3, TYPE_COUNT = 3 };
enum { UINT = 1 << 0, HALF = 1 << 1, FLOAT = 1 << 2, REAL = HALF | FLOAT, ANY = UINT | REAL };

static const uint8_t type_bits[] = {[HEXR_UINT] = UINT, [HEXR_HALF] = HALF, [HEXR_FLOAT] = FLOAT};

/* The same as OpenEXR writes, so that the same channels lose precision. */
static const hx_dwa_rule default_rules[HX_DWA_CHOSEN_RULES] = {
    {"R", 1, REAL, HX_DWA_DCT, 1, false},  {"G", 1, REAL, HX_DWA_DCT, 2, false},
    {"B", 1, REAL, HX_DWA_DCT, 3, false},  {"Y", 1, REAL, HX_DWA_DCT, 0, false},
    {"BY", 2, REAL, HX_DWA_DCT, 0, false}, {"RY", 2, REAL, HX_DWA_DCT, 0, false},
    {"A", 1, ANY, HX_DWA_RLE, 0, false},
};

static const hx_dwa_rule legacy_rules[] = {
    {"r", 1, REAL, HX_DWA_DCT, 1, true},     {"red", 3, REAL, HX_DWA_DCT, 1, true},
    {"g", 1, REAL, HX_DWA_DCT, 2, true},     {"grn", 3, REAL, HX_DWA_DCT, 2, true},
    {"green", 5, REAL, HX_DWA_DCT, 2, true}, {"b", 1, REAL, HX_DWA_DCT, 3, true},
    {"blu", 3, REAL, HX_DWA_DCT, 3, true},   {"blue", 4, REAL, HX_DWA_DCT, 3, true},
    {"y", 1, REAL, HX_DWA_DCT, 0, true},     {"by", 2, REAL, HX_DWA_DCT, 0, true},
    {"ry", 2, REAL, HX_DWA_DCT, 0, true},    {"a", 1, ANY, HX_DWA_RLE, 0, true},
};

static const char *suffix_of(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL ? dot + 1 : name;
}

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool matches(const hx_dwa_rule *rule, const char *suffix, size_t length, hexr_type type)
{
    if (rule->length != length || (rule->types & type_bits[type]) == 0) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        if (rule->any_case ? lower_case(rule->suffix[i]) != lower_case(suffix[i])
                           : rule->suffix[i] != suffix[i]) {
            return false;
        }
    }
    return true;
}

hx_dwa_match hx_dwa_classify(hx_dwa_rules rules, const hexr_channel *channel)
{
    const char *suffix = suffix_of(channel->name);
    const size_t length = strlen(suffix);
    hx_dwa_match match = {.layer_length = (size_t)(suffix - channel->name)};
    for (size_t i = 0; i < rules.count; i++) {
        if (matches(&rules.items[i], suffix, length, channel->type)) {
            match.kind = (hx_dwa_class)rules.items[i].kind;
            match.slots |= 1U << rules.items[i].slot >> 1;
        }
    }
    return match;
}

bool hx_dwa_is_lossy(const hexr_channel *channel)
{
    const hx_dwa_rules rules = {default_rules, HX_COUNT(default_rules)};
    return hx_dwa_classify(rules, channel).kind == HX_DWA_DCT;
}

hx_dwa_rules hx_dwa_legacy_rules(void)
{
    return (hx_dwa_rules){legacy_rules, HX_COUNT(legacy_rules)};
}

static hexr_status read_rule(hx_cursor *table, hx_dwa_rule *rule, hexr_error *error)
{
    const char *suffix = hx_take_text(table);
    const unsigned flags = hx_take8(table);
    const unsigned type = hx_take8(table);
    if (suffix == NULL || table->overrun) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a DWA rule runs past the end of its table");
    }
    const size_t length = strlen(suffix);
    const unsigned slot = flags >> 4;
    const unsigned kind = flags >> 2 & 3;
    if (length > LONGEST_SUFFIX) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a DWA rule has a suffix of %zu bytes", length);
    }
    if (slot > 3 || kind > HX_DWA_RLE || type >= TYPE_COUNT) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the DWA rule for \"%s\" is invalid: colour slot %u, class %u, type %u",
                       suffix, slot, kind, type);
    }
    *rule = (hx_dwa_rule){.suffix = suffix,
                          .length = (uint8_t)length,
                          .types = (uint8_t)(1U << type),
                          .kind = (uint8_t)kind,
                          .slot = (uint8_t)slot,
                          .any_case = (flags & 1) != 0};
    return HEXR_OK;
}

hexr_status hx_dwa_read_rules(hx_scratch *scratch, hx_cursor *cursor, hx_dwa_rules *rules,
                              hexr_error *error)
{
    const size_t size = hx_take16(cursor);
    const uint8_t *bytes = size >= sizeof(uint16_t) ? hx_take(cursor, size - 2) : NULL;
    if (bytes == NULL) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the DWA rule table has an impossible size of %zu bytes", size);
    }
    hx_cursor table = hx_cursor_over(bytes, size - 2);
    hx_dwa_rule *items = hx_scratch_take(scratch, size / SHORTEST_RULE, sizeof *items, error);
    if (items == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *rules = (hx_dwa_rules){items, 0};
    while (table.left > 0) {
        HX_TRY(read_rule(&table, &items[rules->count++], error));
    }
    return HEXR_OK;
}

/* The index of the default rule for a channel; HX_DWA_CHOSEN_RULES if there is none. */
static size_t default_rule_of(const hexr_channel *channel)
{
    const char *suffix = suffix_of(channel->name);
    const size_t length = strlen(suffix);
    size_t i = 0;
    while (i < HX_DWA_CHOSEN_RULES && !matches(&default_rules[i], suffix, length, channel->type)) {
        i++;
    }
    return i;
}

/* The types that each default rule is needed for. One more entry takes channels without a rule. */
typedef struct rule_uses {
    uint8_t types[HX_DWA_CHOSEN_RULES + 1];
} rule_uses;

static rule_uses find_uses(const hexr_channel *channels, size_t count, const bool *exact)
{
    rule_uses uses = {{0}};
    for (size_t c = 0; c < count; c++) {
        if (exact == NULL || !exact[c] || !hx_dwa_is_lossy(&channels[c])) {
            uses.types[default_rule_of(&channels[c])] |= type_bits[channels[c].type];
        }
    }
    return uses;
}

void hx_dwa_spare(const hexr_channel *channels, size_t count, bool *exact)
{
    const rule_uses uses = find_uses(channels, count, exact);
    for (size_t c = 0; c < count; c++) {
        exact[c] &= (uses.types[default_rule_of(&channels[c])] & type_bits[channels[c].type]) == 0;
    }
}

hx_dwa_rules hx_dwa_choose_rules(const hx_block *block, const bool *exact, hx_dwa_style style,
                                 hx_dwa_rule room[HX_DWA_CHOSEN_RULES])
{
    const rule_uses uses = find_uses(block->channels, block->channel_count, exact);
    size_t count = 0;
    for (size_t i = 0; i < HX_DWA_CHOSEN_RULES; i++) {
        hx_dwa_rule rule = default_rules[i];
        rule.types = uses.types[i];
        rule.slot = style == HX_DWA_TRIPLETS ? rule.slot : 0;
        rule.kind = style == HX_DWA_LOSSLESS ? HX_DWA_RLE : rule.kind;
        if (rule.types != 0) {
            room[count++] = rule;
        }
    }
    return (hx_dwa_rules){room, count};
}

size_t hx_dwa_write_rules(hx_dwa_rules rules, uint8_t out[HX_DWA_CHOSEN_BYTES])
{
    size_t size = sizeof(uint16_t);
    for (size_t i = 0; i < rules.count; i++) {
        const hx_dwa_rule *rule = &rules.items[i];
        for (unsigned type = 0; type < TYPE_COUNT; type++) {
            if ((rule->types & 1U << type) != 0) {
                memcpy(out + size, rule->suffix, rule->length + 1U);
                size += rule->length + 1U;
                out[size++] = (uint8_t)(rule->slot << 4 | rule->kind << 2);
                out[size++] = (uint8_t)type;
            }
        }
    }
    hx_store16(out, (uint16_t)size);
    return size;
}
