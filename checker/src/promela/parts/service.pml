/* ----------------------------------------------------------------------------------- service */

/* What upper layers are told, and how soon a burst is let go. */
hidden int due, limit;

#if FACTS
#define remember(slot, fact) burst[slot].past = burst[slot].past | FACTS & fact
#else
#define remember(slot, fact) skip
#endif

#define is_waiting(slot) (burst[slot].receiver == OFFERED || burst[slot].receiver == TAKEN)
#define latest           (t_link + JITTER)
#define let_go_by(slot, node) \
    ((hops(slot, node) + ROUND_TRIP * 2 * hops(slot, EXIT)) * latest + FREE_WITHIN)

inline spoil(slot) { burst[slot].spoiled = (burst[slot].excuse != LOSSY && burst[slot].receiver != ENDED) }
inline cut(slot) { remember(slot, was_cut); spoil(slot) }

inline last_bit(slot) {
    remember(slot, was_sent);
    burst[slot].dark_for = (burst[slot].excuse -> none : 0)
}

/* The upper layer at depth d says Close. News from the source may have to follow its setup. */
inline closing() {
    limit = (d == 0 && burst[b].receiver == UNAWARE -> (hops(b, EXIT) - 1) * t_setup * (QUEUEING -> SLOTS : 1) : 0);
    limit = limit + hops(b, EXIT) * latest;
    if
    :: burst[b].excuse != LOSSY ->
        burst[b].heard_in = (limit < burst[b].heard_in -> limit : burst[b].heard_in);
        limit = limit + (hops(b, EXIT) - 1) * latest;
        require(within_bounds, limit < none);
        burst[b].freed_in = (limit < burst[b].freed_in -> limit : burst[b].freed_in)
    :: else
    fi
}

inline source_reports() {
    require(told_once, burst[b].sender != MUTE);
    burst[b].sender = MUTE;
    if
    :: burst[b].phase == UNSENT -> cut(b)
    :: else
    fi
}

inline source_completes() {
    require(no_false_success, burst[b].sender == MUTE || burst[b].phase != UNSENT && burst[b].sender != STOPPED
        && (burst[b].sender != REFUSED || origin != downstream));
    source_reports()
}

inline source_connects() {
    require(no_false_success, burst[b].receiver == TAKEN || burst[b].receiver >= CLOSED)
}

inline destination_offers() {
    require(told_once, burst[b].receiver == UNAWARE);
    burst[b].receiver = OFFERED
}

inline destination_reports() {
    require(told_once, burst[b].receiver != UNAWARE && burst[b].receiver != ENDED);
    burst[b].receiver = ENDED;
    burst[b].spoiled = false
}

/* A timer tells of no close, unless the machine has been waiting since it heard of one. */
inline destination_closes() {
    require(destination_informed, origin != clocks || !is_waiting(b)
        || !is_open(b) && (burst[b].excuse || burst[b].spoiled || burst[b].heard_in != none));
    require(destination_informed, !is_waiting(b) || burst[b].phase != UNSENT || burst[b].excuse || burst[b].spoiled);
    destination_reports()
}

inline destination_completes() {
    due = (burst[b].laser == none && (burst[b].phase != UNSENT || burst[b].excuse == LOSSY));
    for (i : 0 .. EXIT * t_link - 1) { due = due && burst[b].light[i] == none }
    require(no_false_success, due && !burst[b].spoiled);
    destination_reports()
}

inline destination_fails() {
    require(no_false_failure, burst[b].excuse || burst[b].spoiled);
    destination_reports()
}

/* A machine that is idle again has said all that it will. */
inline fall_silent() {
    if
    :: d == 0 && !is_open(b) -> burst[b].sender = MUTE
    :: d == EXIT && burst[b].receiver == DECLINED -> burst[b].receiver = UNAWARE
    :: d == EXIT && burst[b].receiver != DECLINED && burst[b].receiver != UNAWARE ->
        require(destination_informed, !is_waiting(b));
        burst[b].receiver = ENDED;
        burst[b].spoiled = false
    :: else
    fi
}

/* One tick passes for burst s, as it is now. */
inline age_service() {
    require(close_travels, burst[s].heard_in != 0 || !is_open(s) && !is_waiting(s));
    for (n : 1 .. CORES) { require(close_travels, burst[s].freed_in != 0 || hold(s, n).output == none || is_stale(s, n)) }
    lapse(burst[s].heard_in);
    lapse(burst[s].freed_in);
    if
    :: burst[s].dark_for != none ->
        due = burst[s].dark_for;
        require(freed_promptly, due < let_go_by(s, 0) || !is_open(s));
        for (n : 1 .. CORES) { require(freed_promptly, due < let_go_by(s, n) || hold(s, n).output == none) }
        require(freed_promptly, due < let_go_by(s, EXIT) || !is_waiting(s));
        require(within_bounds, due + 1 < none || due >= let_go_by(s, EXIT));
        burst[s].dark_for = (due < let_go_by(s, EXIT) -> due + 1 : none)
    :: else
    fi
}

/* The last bit of an announced burst has just left. */
inline judge_bookings() {
    for (n : 1 .. CORES) {
        require(freed_promptly, burst[s].excuse || hold(s, n).ends == none || hold(s, n).ends <= let_go_by(s, n))
    }
}

inline retire() {
    burst[s].phase = FREE; burst[s].route = 0; burst[s].excuse = 0;
    burst[s].sender = MUTE; burst[s].receiver = UNAWARE; burst[s].spoiled = false;
    burst[s].dark_for = none; burst[s].heard_in = none; burst[s].freed_in = none;
#if FACTS
    burst[s].past = 0;
#endif
#if RETRIES
    burst[s].whole = none; burst[s].stale_for = 0; burst[s].old_receiver = UNAWARE; burst[s].old_spoiled = false;
#endif
#if NOTICES
    for (n : 0 .. EXIT) { burst[s].at[n].told = 0 }
#endif
    abandon_own()
}
