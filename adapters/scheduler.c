/* A JET scheduler with the lauc pick. Copy it, and put your own behind reset, setup and release.
 *
 *   cc -O2 -o scheduler adapters/scheduler.c && burstcheck fuzz --scheme jet -- ./scheduler
 */
#include "line.h"

struct reservation {
    uint64_t id, from, end;
    struct reservation *next;
};

static struct wavelength {
    struct reservation *live;
    uint64_t finished; /* the latest end that has passed */
} *port;
static uint64_t wavelengths, t_setup, t_oxc;

/* Drops what has finished by `at`, and the reservations of burst `id`. */
static void drop(uint64_t id, uint64_t at) {
    for (uint64_t w = 0; w < wavelengths; w++) {
        for (struct reservation **link = &port[w].live, *old; (old = *link);) {
            if (old->end > at && old->id != id) {
                link = &old->next;
                continue;
            }
            if (old->end <= at && old->end > port[w].finished) port[w].finished = old->end;
            *link = old->next;
            free(old);
        }
    }
}

static void reset(const char *line) {
    drop(NONE, NONE);
    free(port);
    wavelengths = number(line, "wavelengths");
    t_setup = number(line, "t_setup");
    t_oxc = number(line, "t_oxc");
    if (!(port = calloc(wavelengths, sizeof *port))) abort();
}

/* The wavelength taken, or NONE. */
static uint64_t setup(uint64_t id, uint64_t at, uint64_t offset, uint64_t length) {
    if (offset < t_setup + t_oxc) return NONE;
    drop(NONE, at);
    uint64_t from = at + offset - t_oxc, end = length == NONE ? NONE : at + offset + length;
    uint64_t best = NONE, latest = 0;
    for (uint64_t w = 0; w < wavelengths; w++) {
        uint64_t start = port[w].finished;
        bool fits = true;
        for (struct reservation *old = port[w].live; old; old = old->next) {
            if (from < old->end && old->from < end) fits = false;
            if (old->end <= from && old->end > start) start = old->end;
        }
        if (fits && (best == NONE || start > latest)) best = w, latest = start;
    }
    if (best == NONE) return NONE;
    struct reservation *booked = malloc(sizeof *booked);
    if (!booked) abort();
    *booked = (struct reservation){id, from, end, port[best].live};
    port[best].live = booked;
    return best;
}

int main(void) {
    char line[1024];
    while (fgets(line, sizeof line, stdin)) {
        uint64_t id = number(line, "id"), at = number(line, "at");
        if (is(line, "op", "setup")) {
            uint64_t taken = setup(id, at, number(line, "offset"), number(line, "length"));
            if (taken == NONE) puts("{\"wavelength\":null}");
            else printf("{\"wavelength\":%" PRIu64 "}\n", taken);
        } else if (is(line, "op", "release")) {
            drop(id, at);
            puts("{}");
        } else if (is(line, "scheme", "jet") && (is(line, "pick", "lauc") || is(line, "pick", "any"))) {
            reset(line);
            puts("{}");
        } else {
            puts("{\"error\":\"this program has only --scheme jet with the pick lauc\"}");
        }
        fflush(stdout);
    }
    return 0;
}
