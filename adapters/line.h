/* Reading values from a request. This is no JSON parser: it relies on burstcheck writing each
 * request on one line, with no spaces and no key twice. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NONE UINT64_MAX

/* Where the value of `key` begins, or "" if there is no such key. */
static inline const char *value(const char *line, const char *key) {
    char pattern[64];
    int length = snprintf(pattern, sizeof pattern, "\"%s\":", key);
    const char *found = strstr(line, pattern);
    return found ? found + length : "";
}

/* The number at `text`, or NONE for null. A missing value reads as 0. */
static inline uint64_t parse(const char *text) {
    return *text == 'n' ? NONE : strtoull(text, NULL, 10);
}

static inline uint64_t number(const char *line, const char *key) { return parse(value(line, key)); }

/* Whether the value of `key` is the string `text`. */
static inline bool is(const char *line, const char *key, const char *text) {
    const char *found = value(line, key);
    size_t length = strlen(text);
    return *found == '"' && strncmp(found + 1, text, length) == 0 && found[length + 1] == '"';
}
