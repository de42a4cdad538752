/* ---------------------------------------------------------------------------------- attempts */

/* When a source tries again, all that its burst has in the network becomes stale. So does whatever
 * a stale machine sends, or a stale message wakes. Only the judging knows of this. */
#if RETRIES
#define old_is_waiting (burst[b].old_receiver == OFFERED || burst[b].old_receiver == TAKEN)

inline retry() {
    if
    :: is_open(b) -> require(no_cut_without_cause, burst[b].excuse); start_over()
    :: else
    fi
}

inline start_over() {
    if
    :: !is_stale(b, EXIT) ->
        burst[b].old_receiver = (is_live(b, EXIT) -> burst[b].receiver : UNAWARE);
        burst[b].old_spoiled = (burst[b].excuse != LOSSY && (burst[b].spoiled || burst[b].phase == UNSENT))
    :: else
    fi;
    /* The destination's close was a refusal after all, and must still free each switch. */
    for (n : 1 .. CORES) {
        value = (!is_stale(b, n) && hold(b, n).output != none -> burst[b].freed_in : none);
        hold(b, n).deadline = lesser(hold(b, n).deadline, value)
    }
    for (n : 1 .. EXIT) { is_stale(b, n) = is_live(b, n) }
    for (i : 0 .. letters - 1) { mail[i].stale = mail[i].stale || mail[i].label == b }
    burst[b].stale_for = 0;
    for (i : 0 .. EXIT * t_link - 1) {
        burst[b].stale_for = (burst[b].light[i] != none -> hops(b, EXIT) * t_link : burst[b].stale_for)
    }
#if FACTS
    burst[b].past = burst[b].past & was_announced;
#endif
    burst[b].phase = UNSENT; burst[b].remaining = burst[b].whole; burst[b].laser = none;
    burst[b].excuse = 0; burst[b].deadline = none;
    burst[b].sender = SENDING; burst[b].receiver = UNAWARE; burst[b].spoiled = false;
    burst[b].dark_for = none; burst[b].heard_in = none; burst[b].freed_in = none
}

/* The letter at mail[choice] is offered to its machine. A fresh one that would wake it makes it fresh. */
inline take_attempt() {
    if
    :: d > 0 && !is_live(b, d) -> me.stale = mail[choice].stale
    :: is_live(b, d) && me.stale && !mail[choice].stale && WAKES(machine, origin, event) ->
        me.stale = false;
        if
        :: d < EXIT -> hold(b, d).deadline = none
        :: else
        fi
    :: else
    fi
}

/* A loss lets earlier attempts off what they were owed, and excuses nothing else. */
#define is_stale_letter(place) mail[place].stale
inline forgive_old() {
    burst[b].old_spoiled = false;
    for (n : 1 .. CORES) { hold(b, n).deadline = (is_stale(b, n) -> none : hold(b, n).deadline) }
}

/* In the row that makes it fresh, a destination may still report the end of the earlier attempt. */
#define old_or_new(old_notice, new_notice) if :: me.stale || old_is_waiting -> old_notice :: else -> new_notice fi

inline old_offers() {
    require(told_once, burst[b].old_receiver == UNAWARE);
    burst[b].old_receiver = (me.stale -> OFFERED : UNAWARE);
    if_fresh(destination_offers())
}

inline old_reports() {
    require(told_once, burst[b].old_receiver != UNAWARE && burst[b].old_receiver != ENDED);
    burst[b].old_receiver = ENDED
}

inline old_completes() { require(no_false_success, !burst[b].old_spoiled); old_reports() }

/* After a row, an offer that still stands at a fresh destination is the new attempt's. */
inline settle_attempt() {
    me.stale = me.stale && is_live(b, d);
    if
    :: d == EXIT && !me.stale ->
        require(destination_informed, is_live(b, d) || !old_is_waiting);
        burst[b].receiver = (is_live(b, d) && old_is_waiting -> burst[b].old_receiver : burst[b].receiver);
        burst[b].old_receiver = UNAWARE;
        burst[b].old_spoiled = false
    :: else
    fi
}

/* A destination's upper layer speaks, about the attempt that its machine works for. */
#define answer(next) \
    if :: me.stale -> burst[b].old_receiver = next(burst[b].old_receiver) \
       :: else -> burst[b].receiver = next(burst[b].receiver) fi
#else
#define take_attempt()                     skip
#define is_stale_letter(place)             false
#define forgive_old()                      skip
#define settle_attempt()                   skip
#define old_or_new(old_notice, new_notice) new_notice
#define answer(next)                       burst[b].receiver = next(burst[b].receiver)
#endif
#define once_taken(stage)  (stage == OFFERED -> TAKEN : stage)
#define once_closed(stage) (stage == OFFERED -> DECLINED : (stage == TAKEN -> CLOSED : stage))
