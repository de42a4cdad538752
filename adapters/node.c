/* An E-JIT+ destination. Copy it, and put your own node behind `handle`.
 *
 *   cc -O2 -o node adapters/node.c
 *   burstcheck fuzz --node destination --protocol e-jit+ -- ./node
 */
#include "line.h"

enum { LABELS = 64 }; /* burstcheck's labels are small numbers */
enum { BURST_TIMER, KA_TIMER, TIMERS };
static const char *const timer_names[TIMERS] = {"Burst_Timer", "KA_Timer"};

static struct burst {
    bool known;
    uint64_t length, offset, left[TIMERS]; /* NONE for a timer that is not running */
} bursts[LABELS];
static uint64_t hold;

#define NOTIFY(notice) "{\"do\":\"notify\",\"notice\":\"" notice "\"}"

/* Acts on an input, and returns the output, if any. */
static const char *handle(const char *line, struct burst *burst) {
    if (!burst->known) {
        if (!is(line, "message", "Setup")) return "";
        const char *fields = value(line, "fields") + 1;
        *burst = (struct burst){true, parse(fields), parse(strchr(fields, ',') + 1), {NONE, NONE}};
        return NOTIFY("Open");
    }
    if (is(line, "request", "Setup_Complete")) {
        if (burst->length != NONE) burst->left[BURST_TIMER] = burst->offset + burst->length;
        burst->left[KA_TIMER] = burst->offset + hold;
        return "";
    }
    if (is(line, "message", "Keepalive")) {
        burst->left[KA_TIMER] = hold;
        return "";
    }
    burst->known = false;
    if (is(line, "request", "Close")) return "{\"do\":\"send\",\"to\":\"upstream\",\"message\":\"Failure\"}";
    if (is(line, "message", "Release")) return NOTIFY("Close");
    return is(line, "timer", "Burst_Timer") ? NOTIFY("Transmission_Complete") : NOTIFY("Failure");
}

/* Runs the timers down by `ticks`, and prints them. */
static void report_timers(uint64_t ticks) {
    const char *comma = "";
    for (int id = 0; id < LABELS; id++) {
        for (int timer = 0; timer < TIMERS; timer++) {
            uint64_t *left = &bursts[id].left[timer];
            if (!bursts[id].known || *left == NONE) continue;
            printf("%s[%d,\"%s\",%" PRIu64 "]", comma, id, timer_names[timer], *left -= ticks);
            comma = ",";
        }
    }
}

int main(void) {
    char line[1024];
    while (fgets(line, sizeof line, stdin)) {
        const char *output = "";
        if (is(line, "op", "reset")) {
            memset(bursts, 0, sizeof bursts);
            hold = number(line, "KA_Hold");
        } else if (!is(line, "op", "elapse")) {
            output = handle(line, &bursts[number(line, "id") % LABELS]);
        }
        printf("{\"outputs\":[%s],\"timers\":[", output);
        report_timers(number(line, "ticks"));
        puts("]}");
        fflush(stdout);
    }
    return 0;
}
